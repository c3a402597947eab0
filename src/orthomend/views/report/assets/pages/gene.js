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
  const pieces =
    gene.pieceOf < 0 ? [] : (await modelsWith("countedAs", gene.pieceOf)).filter(({ problem }) => problem === PIECE);
  const partLine = (part) =>
    html(
      "div",
      {},
      extentOf(part),
      part.group >= 0 && [" belong to ", groupLink(groupName(part.group))],
      part.relative && [", like ", geneLink(part.relative)],
      part.countedAs >= 0 && ": the main part, which the lists and trees below are about",
    );
  const pieceLinks = separated(
    pieces.map((piece) => geneLink(piece.gene)),
    ", ",
  );
  return [
    ["Fusion", parts.length > 0 && ["It seems to be a fusion of unrelated genes:", parts.map(partLine)]],
    [
      "Piece",
      pieces.length > 0 && [
        "It seems to be a piece of one gene, whose pieces are ",
        pieceLinks,
        ". They count as one, and share their orthologs.",
      ],
    ],
  ];
}

async function geneFacts(gene, history, family) {
  const marked = { gene: uniqueName(gene) };
  const place = await placeOf(gene);
  const group = gene.group >= 0 && (await TABLES.groups.record(gene.group));
  const kept = gene.isoformOf >= 0 && (await TABLES.genes.record(gene.isoformOf));
  const groupSize = group && `${counted(group.genes, "gene")} of ${number(group.species)} species`;
  return about(
    ["Description", gene.description],
    ["Species", speciesOf(gene).label],
    ["Subgenome", subgenomeOf(gene)],
    ["Locus tag", gene.locusTag],
    ["Accessions", gene.accessions],
    ["Position", place && `${stretchText(place.track, place.slot)} (${place.track.forward[place.slot] ? "+" : "−"})`],
    [
      "Length",
      gene.residues > 0 &&
        counted(gene.residues, "residue") +
          (gene.fragment ? ": far shorter than its relatives, so it may be a fragment" : ""),
    ],
    ...(await modelFacts(gene)),
    [
      group ? groupKind(group.row) : "",
      group && [groupLink(groupName(group.row), marked), `, ${groupSize}`, groupText(group) && `: ${groupText(group)}`],
    ],
    [
      "Family",
      family
        ? [groupLink(family.name, marked), `, ${sizeOf(family.members)}`]
        : `none: ${WHY_ALONE[OVERVIEW.statuses[gene.status]]}`,
    ],
    ["Kept isoform", kept && geneLink(kept)],
    [
      "Homolog group",
      history && [
        groupLink(history.name, marked),
        `, ${counted(history.genes, "gene")}, with its history of gains and losses`,
      ],
    ],
  );
}

const RELATIVE_COLUMNS = geneColumns((row) => row.gene);

/** Returns the calls on a gene's pairs with some orthologs or homeologs: by species, and then the surest first. */
function callsWith(gene, family, others) {
  const rows = others.map((other) => ({ gene: other.gene, ...callOn(family, gene, other.gene) }));
  return rows.sort(
    (a, b) => tipOf(a.gene).rank - tipOf(b.gene).rank || b.support - a.support || inTreeOrder(a.gene, b.gene),
  );
}

function callNote({ gene, twins, edit }) {
  const model = gene.pieceOf >= 0 ? "piece" : gene.fragment && "fragment";
  return [twins && "nearly identical", edit && "added by editing", model].filter(Boolean).join("; ");
}

const CALL_COLUMNS = [
  { title: "Support", value: (row) => row.support, decimals: 3 },
  { title: "Note", value: callNote },
];

function whyNoOrthologs(gene, homeologs) {
  if (gene.family < 0) return WHY_ALONE[OVERVIEW.statuses[gene.status]];
  return homeologs.length ? "it is paired only with homeologs" : "editing removed its estimated pairs";
}

function orthologsSection(gene, family, orthologs, homeologs) {
  if (!orthologs.length) {
    return section(
      "orthologs",
      "Orthologs (0)",
      terms("Orthologs"),
      paragraph(`It has none: ${whyNoOrthologs(gene, homeologs)}.`),
    );
  }
  const rows = callsWith(gene, family, orthologs);
  const genes = rows.map((row) => row.gene);
  const ours = grouped(genes.filter(isCounted), speciesOf);
  const theirs = orthologCounts(family.tree, speciesOf(gene));
  const several = (other) => (ours.get(speciesOf(other))?.length > 1) + (theirs.get(other.row) > 1);
  const relation = { title: "Relation", value: (row) => ["1:1", "1:n", "m:n"][several(row.gene)] };
  const without = speciesWithout([gene, ...genes]);
  return section(
    "orthologs",
    `Orthologs (${number(rows.length)})`,
    terms("Orthologs", "A pair's support", "1:1, 1:n and m:n"),
    list("orthologs", fileName(uniqueName(gene), "orthologs"), [...RELATIVE_COLUMNS, relation, ...CALL_COLUMNS], rows),
    without.length > 0 && paragraph(`It has no ortholog in ${someOf(without, 20)}.`),
  );
}

function homeologsSection(gene, family, homeologs) {
  const rows = callsWith(gene, family, homeologs);
  return section(
    "homeologs",
    `Homeologs (${number(rows.length)})`,
    terms("Homeologs"),
    list("homeologs", fileName(uniqueName(gene), "homeologs"), [...RELATIVE_COLUMNS, ...CALL_COLUMNS], rows),
  );
}

// For each relation that is not from a speciation: its section's id, its heading, and the terms that it uses.
const RELATIVES = {
  paralog: ["paralogs", "Paralogs", ["Paralogs", "A branch"]],
  xenolog: ["xenologs", "Xenologs", ["Xenologs"]],
  "separate origin": ["separate", "Relatives of a separate origin", ["A separate origin"]],
};

/** Lists the relatives of one relation: those of the gene's own species first, and then the nearest. */
function relativesSection(gene, family, relation, relatives) {
  const [id, heading, used] = RELATIVES[relation];
  const isForeign = (row) => speciesOf(row.gene) !== speciesOf(gene);
  const rows = relatives.filter((other) => other.relation === relation).sort((a, b) => isForeign(a) - isForeign(b));
  if (!rows.length)
    return relation === "paralog" && section(id, `${heading} (0)`, terms("Paralogs"), paragraph("None was found."));
  const removalOf = (other) => {
    const { edit, support } = family && other.family === family.row ? callOn(family, gene, other) : {};
    return edit && `estimated as orthologs with support ${support.toFixed(3)}, but removed by editing`;
  };
  const columns = [
    ...RELATIVE_COLUMNS,
    groupColumn("Orthogroup", groupName, (row) => row.gene.group),
    { title: "Parted at", value: ({ node }) => (node.event === ORIGIN ? "" : placedEvent(node)) },
    { title: "Support", value: ({ node }) => node.support, decimals: 2 },
    { title: "Note", value: (row) => [noteOn(row.node), removalOf(row.gene)].filter(Boolean).join("; ") },
  ];
  const note =
    "The support is that of the node where the two part: in the gene tree if they are of one family, and else in their history.";
  return section(
    id,
    `${heading} (${number(rows.length)})`,
    terms(...used),
    list(id, fileName(uniqueName(gene), id), columns, rows, FEW_ROWS),
    html("p", { class: "soft" }, note),
  );
}

/** The section fills after the page is shown, since the neighbours' names lie all over the table of genes. */
function neighboursSection(gene, relatives) {
  const kin = relatives.filter(
    (other) => gene.family >= 0 && other.gene.family === gene.family && hasTrack(tipOf(other.gene)),
  );
  const part = section("neighbours", "Neighbours");
  whenShown.push(async () => {
    const rows = await neighbourhoods([{ gene }, ...kin.slice(0, MOST_NEIGHBOURHOODS - 1)]);
    const which =
      kin.length >= MOST_NEIGHBOURHOODS ? `the nearest of the ${number(kin.length)} other genes` : "the other genes";
    const lead = `The gene's stretch of its genome${rows.length > 1 ? `, above those of ${which} of its family` : ""}.`;
    filled(part, {}, [
      html("p", { class: "soft" }, `${lead} Point at a gene for its name, or click it.`),
      figureParts(neighboursFigure(rows)),
    ]);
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
  const [orthologs, homeologs] = ["ortholog", "homeolog"].map((wanted) =>
    relatives.filter(({ relation }) => relation === wanted),
  );
  const sections = [
    orthologsSection(gene, family, orthologs, homeologs),
    homeologs.length > 0 && homeologsSection(gene, family, homeologs),
    ...Object.keys(RELATIVES).map((relation) => history && relativesSection(gene, family, relation, relatives)),
    family && geneTreeSection(family, gene, false),
    place && neighboursSection(gene, relatives),
  ];
  const facts = await geneFacts(gene, history, family);
  const top = html(
    "section",
    { id: "gene" },
    pageHeading(gene.id, ownSymbol(gene)),
    facts,
    terms("An orthogroup", "A homolog group"),
    jumps(sections),
  );
  return { title: words(gene.id, ownSymbol(gene)), content: [top, sections] };
}

async function pseudogenePage(row) {
  const model = Number.isInteger(row) && row >= 0 && row < TABLES.models.count && (await TABLES.models.record(row));
  if (model.problem !== PSEUDOGENE) return faultPage("This run has no such pseudogene.");
  const facts = about(
    ["Species", speciesOf(model).label],
    ["Position", extentOf(model)],
    ["Like", model.relative >= 0 && geneLink(await TABLES.genes.record(model.relative))],
    ["Orthogroup", model.group >= 0 && groupLink(groupName(model.group))],
  );
  const meaning = paragraph("It is annotated as a pseudogene, so it is in no tree and has no orthologs.");
  return { title: model.name, content: html("section", { id: "gene" }, pageHeading(model.name), meaning, facts) };
}
