// The first page, which says how far to trust the run, and the page of methods.

const countColumn = (title, value) => ({ title, value, decimals: 0 });

function speciesList() {
  const share = (title, count) => ({ title, value: (tip) => (100 * tip[count]) / tip.genes, decimals: 1 });
  const columns = [
    {
      title: "Species",
      value: (tip) => tip.name,
      show: (tip) => link(branchAddress(tip), tip.label),
    },
    countColumn("Genes", (tip) => tip.genes),
    countColumn("Placed", (tip) => tip.placed),
    share("Percent placed", "placed"),
    share("Percent in orthogroups", "grouped"),
    share("Percent fragments", "fragments"),
    share("Percent pieces", "pieces"),
    countColumn("Fusions", (tip) => tip.fusions),
    countColumn("Pseudogenes", (tip) => tip.pseudogenes),
    { title: "Completeness", value: (tip) => Number(tip.complete), decimals: 2 },
  ];
  return list(
    "species",
    "species",
    columns,
    [...TIPS].sort((a, b) => placedShare(a) - placedShare(b)),
    FEW_ROWS,
  );
}

function overviewPage() {
  const worst = TIPS.reduce((a, b) => (placedShare(b) < placedShare(a) ? b : a));
  const overall = sum(OVERVIEW.tips.placed) / sum(OVERVIEW.tips.genes);
  const content = [
    WRITTEN.summary,
    section(
      "quality",
      "Species tree and genes placed",
      paragraph(
        `${percent(overall)} of the genes are placed. The lowest share is ${percent(placedShare(worst))}, in ${worst.label}.`,
      ),
      terms("A placed gene", "A family", "Orthologs"),
      figureParts(speciesTreeFigure()),
    ),
    section("species", "Each species", terms("A fragment", "Pieces", "A fusion", "Completeness"), speciesList()),
    section("totals", "What was found", WRITTEN.counts, terms("An orthogroup", "A single-copy orthogroup")),
    html(
      "div",
      { class: "columns" },
      section(
        "sizes",
        "Family sizes",
        OVERVIEW.familySizes.length
          ? [paragraph("The largest is ", groupLink(familyName(0)), "."), figureParts(familySizesFigure())]
          : paragraph("There is no family."),
      ),
      section("editing", "Edits", terms("An edit", "Proved minimal"), WRITTEN.edits),
    ),
  ];
  return { title: "Overview", content };
}

function methodsPage() {
  const glossary = section(
    "glossary",
    "Terms",
    Object.keys(TERMS).map((name) => terms(name)),
  );
  return { title: "Methods", content: [pageHeading("Methods"), WRITTEN.methods, glossary] };
}
