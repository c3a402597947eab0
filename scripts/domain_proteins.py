"""Proteins of several domains, with linkers, repeats and stretches of biased composition.

Every gene family has a core domain that it never loses, so its true tree holds for at least that
stretch. Other domains come, go, move and multiply along the tree. Domains of one pool family are
related, so genes of different families hit each other over them. Biased stretches make hits
between genes that are not related at all.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from sites import letters, mutated, random_sites

_DOMAIN_INDELS = 0.004  # for each substitution
_SHORT_LENGTH = 60
_SHORT_PACE = 0.15  # of a short conserved domain, where the rest of its protein has about 1
_HEPTAD = ("LLLIVMA", "EEKQADS", "EEKQARN", "LLLLLAY", "EEEKQRL", "EKKQARS", "EEKKQRL")
_LOW_COMPLEXITY = ("QQQQQQHP", "SSSSTPAG", "PPPPAGSQ", "EEEDDDKS", "GGGGSYRN", "AAAAAGSP", "KKEERD")


@dataclass(frozen=True)
class Architecture:
    """What the proteins of a scenario are made of. Shares are of gene families."""

    pool: int  # domain families that several gene families draw from
    short: bool = False  # only a short core from the pool is conserved, as in homeobox genes
    promiscuous: int = 10  # of the pool's families, those that join any protein
    pooled_cores: float = 0.5  # the share whose core is from the pool
    accessory: float = 0.35  # the share with a promiscuous domain, and of those with another, ...
    low_complexity: float = 0.3
    coiled: float = 0.12
    shuffling: float = 0.2  # gains, losses, moves and repeats, per gene and unit of time


@dataclass(frozen=True, eq=False)
class Stretch:
    """A domain or a linker. See sites.py for ``sites``."""

    name: str
    sites: np.ndarray
    pace: float = 1.0
    indels: float = _DOMAIN_INDELS
    core: bool = False

    def text(self) -> str:
        return letters(self.sites)

    def after(self, length: float) -> "Stretch":
        return replace(self, sites=mutated(self.sites, length * self.pace, self.indels))


@dataclass(frozen=True, eq=False)
class Biased:
    """A stretch that keeps only its composition. ``pattern`` has the residues of each phase."""

    name: str
    pattern: tuple[str, ...]
    residues: str

    def text(self) -> str:
        return self.residues

    def after(self, length: float) -> "Biased":
        """Residues are drawn anew, and slippage adds or drops whole periods."""
        period = len(self.pattern)
        kept = math.exp(-length)
        periods = len(self.residues) / period * random.lognormvariate(0, 0.15 * length**0.5)
        residues = (
            self.residues[at]
            if at < len(self.residues) and random.random() < kept
            else random.choice(self.pattern[at % period])
            for at in range(period * min(max(round(periods), 3), 600 // period))
        )
        return replace(self, residues="".join(residues))


@dataclass(frozen=True)
class Protein:
    stretches: list[Stretch | Biased]

    def text(self) -> str:
        return "".join(stretch.text() for stretch in self.stretches)

    def spans(self) -> Iterator[tuple[str, int, int]]:
        """Yield the name of each stretch but the linkers, and its first and last residue from 1."""
        end = 0
        for stretch in self.stretches:
            start = end + 1
            end += len(stretch.text())
            if stretch.name != "linker":
                yield stretch.name, start, end


class DomainFamily:
    """Related domains, whose own tree is older than the species and grows with each one taken."""

    def __init__(self, founder: Stretch, divergence: float) -> None:
        self._ancestors = [founder]
        self._divergence = divergence

    def member(self) -> Stretch:
        ancestor = random.choice(self._ancestors).after(self._step())
        self._ancestors.append(ancestor)
        return ancestor.after(self._step())

    def _step(self) -> float:
        return self._divergence * random.uniform(0.2, 1.8)


def _domain(name: str, length: int) -> Stretch:
    return Stretch(name, random_sites(length, np.random.randint(7, size=length)))


def _core_length() -> int:
    return int(np.clip(random.lognormvariate(5.2, 0.45), 70, 600))


def _linker(mean: float) -> Stretch:
    length = 5 + int(random.expovariate(1 / mean))
    return Stretch("linker", random_sites(length, np.random.randint(4, 7, size=length)), 1, 0.012)


def _biased(name: str, pattern: tuple[str, ...], periods: int) -> Biased:
    return Biased(name, pattern, "".join(map(random.choice, pattern * periods)))


def _low_complexity() -> Biased:
    return _biased("low_complexity", (random.choice(_LOW_COMPLEXITY),), random.randint(15, 90))


class Proteome:
    """The pool of domains, from which each gene family's proteins are made."""

    def __init__(self, architecture: Architecture) -> None:
        self._architecture = architecture
        self._families = 0
        self._pool = [self._pool_family(number) for number in range(architecture.pool)]
        self._in_use: list[Stretch] = []  # promiscuous domains, as the genes so far have them

    def _pool_family(self, number: int) -> DomainFamily:
        name = f"domain{number + 1}"
        if self._architecture.short:
            founder = replace(_domain(name, _SHORT_LENGTH), pace=_SHORT_PACE, indels=0)
            return DomainFamily(founder, 0.2 / _SHORT_PACE)
        small = number < self._architecture.promiscuous
        founder = _domain(name, random.randint(35, 110) if small else _core_length())
        return DomainFamily(founder, 0.4 if small else 1.0)

    def evolve(self, tree: Any) -> dict[Any, Protein]:
        """Return the protein of each leaf of an AsymmeTree gene tree."""
        self._families += 1
        first = self._short_protein() if self._architecture.short else self._modular_protein()
        stretches = {tree.root: first}
        for node in tree.preorder():
            if node.parent:
                stretches[node] = [part.after(node.dist) for part in stretches[node.parent]]
                time = 0 if self._architecture.short else node.parent.tstamp - node.tstamp
                for _ in range(np.random.poisson(self._architecture.shuffling * time)):
                    self._shuffle(stretches[node])
        return {leaf: Protein(stretches[leaf]) for leaf in tree.leaves()}

    def _short_protein(self) -> list[Stretch | Biased]:
        """Half of the families also keep a motif, too short for a hit of its own."""
        core = replace(random.choice(self._pool).member(), core=True)
        others: list[Stretch | Biased] = [_linker(90) for _ in range(3)]
        others += [_low_complexity() for _ in range(random.randrange(3))]
        if random.random() < 0.5:
            motif = _domain(f"motif{self._families}", random.randint(7, 15))
            others.append(replace(motif, pace=2 * _SHORT_PACE, indels=0))
        return random.sample([core, *others], 1 + len(others))

    def _modular_protein(self) -> list[Stretch | Biased]:
        architecture = self._architecture
        if random.random() < architecture.pooled_cores:
            cores = self._pool[architecture.promiscuous :]
            core = _by_rank(cores).member()
        else:
            core = _domain(f"core{self._families}", _core_length())
        blocks: list[list[Stretch | Biased]] = [[replace(core, core=True)]]
        while random.random() < architecture.accessory:
            blocks.append([*self._repeats()])
        if random.random() < architecture.low_complexity:
            blocks.append([_low_complexity()])
        if random.random() < architecture.coiled:
            blocks.append([_biased("coiled_coil", _HEPTAD, random.randint(6, 40))])
        random.shuffle(blocks)
        return [_linker(25), *(part for block in blocks for part in (*block, _linker(25)))]

    def _repeats(self) -> list[Stretch]:
        """Return a promiscuous domain, a third of the time in several copies."""
        domain = _by_rank(self._pool[: self._architecture.promiscuous]).member()
        domain = replace(domain, pace=random.lognormvariate(-0.3, 0.4))
        self._in_use.append(domain)
        copies = random.randint(1, 6) if random.random() < 1 / 3 else 0
        return [domain, *(domain.after(random.uniform(0.3, 1.5)) for _ in range(copies))]

    def _shuffle(self, stretches: list[Stretch | Biased]) -> None:
        """Gain a domain from another gene, or lose, move or repeat one."""
        event = random.choice(("gain", "loss", "move", "repeat"))
        at = random.choice([at for at, part in enumerate(stretches) if part.name != "linker"])
        chosen = stretches[at]
        if event == "gain" and self._in_use:
            stretches.insert(random.randint(0, len(stretches)), random.choice(self._in_use))
        elif event == "move":
            stretches.pop(at)
            stretches.insert(random.randint(0, len(stretches)), chosen)
        elif event == "repeat":
            stretches.insert(at, chosen)
        elif event == "loss" and not (isinstance(chosen, Stretch) and chosen.core):
            stretches.pop(at)


def _by_rank(families: list[DomainFamily]) -> DomainFamily:
    """A few domain families are very common, and most are rare (Zipf's law)."""
    return random.choices(families, [1 / rank for rank in range(1, len(families) + 1)])[0]
