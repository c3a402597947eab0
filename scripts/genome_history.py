"""Whole genomes along a species tree: which genes there are, their order, and their ancestry.

Time runs from 0 at the root of the species tree to 1 today, in small steps in which all living
lineages move together, so that transfers go between contemporaries.
"""

import math
import random
from dataclasses import dataclass, field

_STEPS = 200


@dataclass(frozen=True)
class Genomes:
    """A scenario. Rates are per gene and unit of time."""

    seed: int
    species: int
    genes: int  # of the last common ancestor
    duplication: float
    loss: float
    substitution: float  # the median over superfamilies
    transfer: float = 0.0
    birth: float = 0.03  # of genes with no relative
    tandem: float = 0.6  # the share of duplications that stay beside their source
    doubled: int = 0  # about how many species share a genome duplication
    again: bool = False  # whether the oldest of those species has one more of its own
    conversion: float = 0.04  # the share of superfamilies whose copies keep each other alike
    rearrangement: float = 0.15  # inversions and translocations
    unevenness: float = 0.25  # the standard deviation of the log of a branch's pace
    contig: float = math.inf  # the mean number of genes on a contig, in every other species
    missing: float = 0.0  # the share of those species' contigs that are not in the assembly
    steady: bool = False  # species split at a steady rate each, and not mostly early
    faulty: bool = False  # gene models that lack exons, have extra ones, or are cut short


@dataclass(eq=False)
class Gene:
    """A stretch of a gene's lineage, from its parent's end to an event or to today."""

    parent: "Gene | None" = field(repr=False)
    pace: float  # substitutions per site and unit of time
    restless: float  # how much more often than others its family duplicates
    converts: bool
    strand: int = 1
    start: float = 0.0  # its lineage's clock when it began
    length: float = 0.0  # substitutions per site
    event: str = ""  # S, D, H, or O for a duplication older than the species
    children: list["Gene"] = field(default_factory=list, repr=False)
    sister: "Gene | None" = field(default=None, repr=False)  # the other copy of a doubled genome
    lost: bool = False

    def split(self, event: str, clock: float) -> tuple["Gene", "Gene"]:
        self.event, self.length = event, (clock - self.start) * self.pace
        self.children = [
            Gene(self, self.pace, self.restless, self.converts, self.strand, clock) for _ in "ab"
        ]
        return self.children[0], self.children[1]


@dataclass(eq=False)
class Lineage:
    """A branch of the species tree. ``genome`` is as it was at the branch's end."""

    end: float = 1.0
    children: list["Lineage"] = field(default_factory=list)
    genome: list[Gene] = field(default_factory=list)
    pace: float = 1.0
    clock: float = 0.0  # time, weighted by the pace of this branch and those above it
    doubled_at: float = math.inf

    def nodes(self) -> list["Lineage"]:
        nodes = [self]
        for node in nodes:
            nodes += node.children
        return nodes

    def leaves(self) -> list["Lineage"]:
        return [node for node in self.nodes() if not node.children]


def species_tree(scenario: Genomes) -> Lineage:
    root = Lineage(0.0, [Lineage(), Lineage()])
    for time in sorted(random.uniform(0.05, 0.95) for _ in range(scenario.species - 2)):
        if scenario.steady:
            time = 0.95 * math.log(1 + (time - 0.05) / 0.9 * (scenario.species / 2 - 1))
            time /= math.log(scenario.species / 2)
        chosen = random.choice(root.leaves())
        chosen.end, chosen.children = time, [Lineage(), Lineage()]
    for node in root.nodes():
        for child in node.children:
            child.pace = node.pace**0.7 * random.lognormvariate(0, scenario.unevenness)
    if scenario.doubled:
        above, below = min(
            ((node, child) for node in root.nodes() for child in node.children),
            key=lambda pair: (abs(len(pair[1].leaves()) - scenario.doubled), pair[0] is root),
        )
        below.doubled_at = (above.end + below.end) / 2
        if scenario.again:
            tips = ((n.end, tip) for n in below.nodes() for tip in n.children if not tip.children)
            start, tip = min(tips, key=lambda pair: pair[0])
            tip.doubled_at = (start + tip.end) / 2
    return root


def _new_gene(scenario: Genomes, clock: float) -> Gene:
    converts = random.random() < scenario.conversion
    pace = scenario.substitution * random.lognormvariate(0, 0.6) * (0.15 if converts else 1)
    return Gene(None, pace, _restlessness(), converts, random.choice((1, -1)), clock)


def _restlessness() -> float:
    return min(random.lognormvariate(-0.8, 1.3), 8)


def _superfamily(scenario: Genomes) -> tuple[Gene, list[Gene]]:
    """Return a gene of long ago, and its descendants in the species' last common ancestor."""
    size = min(int(random.paretovariate(1.5)), 25)
    ages = sorted((0.15 * 60 ** random.random() ** 0.5 for _ in range(size - 1)), reverse=True)
    members = [top := _new_gene(scenario, -ages[0] if ages else 0.0)]
    for age in ages:
        for copy in members.pop(random.randrange(len(members))).split("O", -age):
            copy.pace *= random.lognormvariate(0, 0.3)
            copy.restless = _restlessness()
            members.append(copy)
    return top, members


def evolve_genomes(scenario: Genomes, root: Lineage) -> list[Gene]:
    """Fill in every lineage's genome, and return the first gene of each superfamily."""
    tops = []
    while len(root.genome) < scenario.genes:
        top, members = _superfamily(scenario)
        tops.append(top)
        root.genome += members
    random.shuffle(root.genome)
    living = [root]
    for step in range(_STEPS):
        time = step / _STEPS
        while due := [lineage for lineage in living if lineage.end <= time]:
            living.remove(due[0])
            living += _speciate(due[0])
        for lineage in living:
            lineage.clock += lineage.pace / _STEPS
            _change(lineage, scenario, time)
            for _ in range(_times(scenario.birth, lineage)):
                tops.append(_new_gene(scenario, lineage.clock))
                lineage.genome.insert(random.randrange(len(lineage.genome)), tops[-1])
            for _ in range(_times(scenario.transfer, lineage)):
                _transfer(lineage, random.choice([x for x in living if x is not lineage]))
    for lineage in living:
        for gene in lineage.genome:
            gene.length = (lineage.clock - gene.start) * gene.pace
    return tops


def _times(rate: float, lineage: Lineage) -> int:
    return int(rate * len(lineage.genome) / _STEPS + random.random())


def _speciate(lineage: Lineage) -> list[Lineage]:
    for gene in lineage.genome:
        gene.split("S", lineage.clock)
    for side, child in enumerate(lineage.children):
        child.clock = lineage.clock
        if child.doubled_at == math.inf:
            child.doubled_at = lineage.doubled_at
        for gene in lineage.genome:
            copy = gene.children[side]
            copy.pace *= random.lognormvariate(0, 0.12)
            if gene.sister and gene.sister.event == "S" and not gene.sister.lost:
                copy.sister = gene.sister.children[side]
            child.genome.append(copy)
    return lineage.children


def _duplicate(gene: Gene, clock: float) -> tuple[Gene, Gene]:
    """One copy is freed from selection, and may evolve much faster."""
    kept, freed = gene.split("D", clock)
    freed.pace *= min(math.exp(random.expovariate(2.5)), 4) if not gene.converts else 1
    return kept, freed


def _change(lineage: Lineage, scenario: Genomes, time: float) -> None:
    genome, since = lineage.genome, time - lineage.doubled_at
    if 0 <= since < 1 / _STEPS:
        copies = [random.sample(_duplicate(gene, lineage.clock), 2) for gene in genome]
        for first, second in copies:
            first.sister, second.sister = second, first
        genome[:] = [pair[side] for side in (0, 1) for pair in copies]
    if since >= 0:  # Redundant copies go fast at first, and ever more slowly.
        for gene in genome:
            redundant = gene.sister and not gene.sister.lost and not gene.converts
            gene.lost = bool(redundant) and random.random() < 0.3 / (since + 0.015) / _STEPS
    for _ in range(_times(scenario.loss, lineage)):
        random.choices(genome, [gene.restless**0.5 for gene in genome])[0].lost = True
    genome[:] = [gene for gene in genome if not gene.lost]
    for _ in range(_times(scenario.duplication, lineage)):
        at = random.choices(range(len(genome)), [gene.restless for gene in genome])[0]
        genome[at], copy = _duplicate(genome[at], lineage.clock)
        near = random.random() < scenario.tandem
        genome.insert(at + random.randrange(2) if near else random.randrange(len(genome)), copy)
    for _ in range(_times(scenario.rearrangement, lineage)):
        at = random.randrange(len(genome))
        span = slice(at, at + 1 + int(30 ** (2 * random.random() ** 2)))
        if random.random() < 0.7:
            genome[span] = genome[span][::-1]
            for gene in genome[span]:
                gene.strand *= -1
        else:
            moved, genome[span] = genome[span], []
            at = random.randrange(len(genome) + 1)
            genome[at:at] = moved


def _transfer(donor: Lineage, host: Lineage) -> None:
    """Half of the transfers replace the host's own gene of that family."""
    at = random.randrange(len(donor.genome))
    donor.genome[at], copy = donor.genome[at].split("H", donor.clock)
    copy.start, source = host.clock, founder(copy)
    place = random.randrange(len(host.genome))
    if random.random() < 0.5:
        for place, gene in enumerate(host.genome):
            if founder(gene) is source:
                host.genome.pop(place).lost = True
                break
    host.genome.insert(place, copy)


def founder(gene: Gene) -> Gene:
    """Return the gene's ancestor in the species' last common ancestor, or the gene as born."""
    while gene.parent and gene.parent.event != "O":
        gene = gene.parent
    return gene
