// A gene's own page: what it is, its orthologs, its other relatives, its tree and its neighbours.

const WHY_ALONE = {
  no_ortholog: "no gene is likely to be its ortholog",
  no_hits: "it has no hit with any other gene",
  no_hits_in_other_species: "it has hits only within its own species",
  not_in_graph: "the given graph does not pair it with another species",
  isoform: "a longer isoform was kept in its place",
};

/** Returns the facts of a gene that is a fusion or a piece. */
async function modelFacts(gene) {
  const parts = (await modelsWith("gene", gene.row)).filter(({ problem }) => problem === FUSION);
  const pieces = gene.pieceOf < 0 ? [] : (await modelsWith("countedAs", gene.pieceOf)).filter(({ problem }) => problem === PIECE);
  const partLine = (part) => html("div", {},
    extentOf(part),
    part.group >= 0 && [" belong to ", groupLink(groupName(part.group))],
    part.relative && [", like ", geneLink(part.relative)],
    part.countedAs >= 0 && ": the main part, which the lists and trees below are about");
  const pieceLinks = separated(pieces.map((piece) => geneLink(piece.gene)), ", ");
  return [
    ["Fusion", parts.length > 0 && ["It seems to be a fusion of unrelated genes:", parts.map(partLine)]],
    ["Piece", pieces.length > 0 && ["It seems to be a piece of one gene, whose pieces are ", pieceLinks, ". They count as one, and share their orthologs."]],
  ];
}

async function geneFacts(gene, history, family) {
  const marked = { gene: uniqueName(gene) };
  const place = await placeOf(gene);
  const group = gene.group >= 0 && await TABLES.groups.record(gene.group);
  const kept = gene.isoformOf >= 0 && await TABLES.genes.record(gene.isoformOf);
  const groupSize = group && `${counted(group.genes, "gene")} of ${number(group.species)} species`;
  return about(
    ["Description", gene.description],
    ["Species", speciesOf(gene).label],
    ["Locus tag", gene.locusTag],
    ["Accessions", gene.accessions],
    ["Position", place && `${stretchText(place.track, place.slot)} (${place.track.forward[place.slot] ? "+" : "−"})`],
    ["Length", gene.residues > 0 && counted(gene.residues, "residue") + (gene.fragment ? ": far shorter than its relatives, so it may be a fragment" : "")],
    ...(await modelFacts(gene)),
    [group ? groupKind(group.row) : "", group && [groupLink(groupName(group.row), marked), `, ${groupSize}`, groupText(group) && `: ${groupText(group)}`]],
    ["Family", family ? [groupLink(family.name, marked), `, ${sizeOf(family.members)}`] : `none: ${WHY_ALONE[OVERVIEW.statuses[gene.status]]}`],
    ["Kept isoform", kept && geneLink(kept)],
    ["Homolog group", history && [groupLink(history.name, marked), `, ${counted(history.genes, "gene")}, with its history of gains and losses`]],
  );
}

function orthologsSection(gene, family, orthologs) {
  if (!orthologs.length) {
    const why = family ? "editing removed its estimated pairs" : WHY_ALONE[OVERVIEW.statuses[gene.status]];
    return section("orthologs", "Orthologs (0)", terms("Orthologs"), paragraph(`It has none: ${why}.`));
  }
  const bySpecies = grouped(orthologs, (other) => speciesOf(other.gene));
  const theirs = orthologCounts(family.tree, gene.species);
  const rows = orthologs.map((other) => ({ gene: other.gene, ...callOn(family, gene, other.gene) }));
  rows.sort((a, b) => speciesOf(a.gene).rank - speciesOf(b.gene).rank || b.support - a.support || inTreeOrder(a.gene, b.gene));
  const several = (row) => (bySpecies.get(speciesOf(row.gene)).length > 1) + (theirs.get(row.gene.row) > 1);
  const note = (row) => [row.twins && "nearly identical", row.edit && "added by editing", row.gene.pieceOf >= 0 ? "piece" : row.gene.fragment && "fragment"].filter(Boolean).join("; ");
  const columns = [
    ...geneColumns((row) => row.gene),
    { title: "Relation", value: (row) => ["1:1", "1:n", "m:n"][several(row)] },
    { title: "Support", value: (row) => row.support, decimals: 3 },
    { title: "Note", value: note },
  ];
  const without = ROOT.species.filter((species) => species !== speciesOf(gene) && !bySpecies.has(species));
  return section("orthologs", `Orthologs (${number(rows.length)})`,
    terms("Orthologs", "A pair's support", "1:1, 1:n and m:n"),
    list("orthologs", fileName(uniqueName(gene), "orthologs"), columns, rows),
    without.length > 0 && paragraph(`It has no ortholog in ${someOf(without.map(({ label }) => label), 20)}.`));
}

// For each relation but orthology: its section's id, its heading, and the terms that it uses.
const RELATIVES = {
  "paralog": ["paralogs", "Paralogs", ["Paralogs", "A branch"]],
  "xenolog": ["xenologs", "Xenologs", ["Xenologs"]],
  "separate origin": ["separate", "Relatives of a separate origin", ["A separate origin"]],
};

/** Lists the relatives of one relation: those of the gene's own species first, and then the nearest. */
function relativesSection(gene, relation, relatives) {
  const [id, heading, used] = RELATIVES[relation];
  const isForeign = (row) => row.gene.species !== gene.species;
  const rows = relatives.filter((other) => other.relation === relation).sort((a, b) => isForeign(a) - isForeign(b));
  if (!rows.length) return relation === "paralog" && section(id, `${heading} (0)`, terms("Paralogs"), paragraph("None was found."));
  const columns = [
    ...geneColumns((row) => row.gene),
    groupColumn("Orthogroup", groupName, (row) => row.gene.group),
    { title: "Parted at", value: ({ node }) => (node.event === ORIGIN ? "" : placedEvent(node)) },
    { title: "Support", value: ({ node }) => node.support, decimals: 2 },
    { title: "Note", value: ({ node }) => noteOn(node) },
  ];
  const note = "The support is that of the node where the two part: in the gene tree if they are of one family, and else in their history.";
  return section(id, `${heading} (${number(rows.length)})`,
    terms(...used),
    list(id, fileName(uniqueName(gene), id), columns, rows, FEW_ROWS),
    html("p", { class: "soft" }, note));
}

/** The section fills after the page is shown, since the neighbours' names lie all over the table of genes. */
function neighboursSection(gene, relatives) {
  const kin = relatives.filter((other) => gene.family >= 0 && other.gene.family === gene.family && hasTrack(speciesOf(other.gene)));
  const part = section("neighbours", "Neighbours");
  whenShown.push(async () => {
    const rows = await neighbourhoods([{ gene }, ...kin.slice(0, MOST_NEIGHBOURHOODS - 1)]);
    const which = kin.length >= MOST_NEIGHBOURHOODS ? `the nearest of the ${number(kin.length)} other genes` : "the other genes";
    const lead = `The gene's stretch of its genome${rows.length > 1 ? `, above those of ${which} of its family` : ""}.`;
    filled(part, {}, [html("p", { class: "soft" }, `${lead} Point at a gene for its name, or click it.`), figureParts(neighboursFigure(rows))]);
  });
  return part;
}

async function genePage(row) {
  const gene = await TABLES.genes.record(row);
  const [history, family, place] = await Promise.all([
    gene.history >= 0 && loadHistory(gene.history),
    gene.family >= 0 && loadFamily(gene.family),
    placeOf(gene),
  ]);
  const relatives = history ? await relativesOf(gene, history, family) : [];
  const sections = [
    orthologsSection(gene, family, relatives.filter(({ relation }) => relation === "ortholog")),
    ...Object.keys(RELATIVES).map((relation) => history && relativesSection(gene, relation, relatives)),
    family && geneTreeSection(family, gene, false),
    place && neighboursSection(gene, relatives),
  ];
  const facts = await geneFacts(gene, history, family);
  const top = html("section", { id: "gene" }, pageHeading(gene.id, ownSymbol(gene)), facts, terms("An orthogroup", "A homolog group"), jumps(sections));
  return { title: words(gene.id, ownSymbol(gene)), content: [top, sections] };
}
