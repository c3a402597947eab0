// A family's gene tree. A view has the `family`, its `folds`, `lengths` or not, and may have a chosen `gene`.

const TREE_ROW = 19;

function eventMark(event, solid) {
  if (event === TRANSFER) return diamond(GREEN, solid);
  if (event === ORIGIN) return dot(BLUE, solid, 4.5);
  return event === DUPLICATION ? square(RED, solid) : dot(INK, solid, 3);
}

const isJoin = (node) => node.note === JOIN_OF_PIECES;
const JOIN_MARK = square(GREY);
const nodeMark = (node) => (isJoin(node) ? JOIN_MARK : eventMark(node.event, Boolean(node.proved)));

function nodeTitle(node) {
  if (isJoin(node)) return PIECES_JOINED;
  const notes = [`support ${node.support.toFixed(2)}`, noteOn(node), !node.proved && "only resolved"];
  return `${placedEvent(node)} (${notes.filter(Boolean).join("; ")})`;
}

/** Returns the clades with no speciation in them. Unfolded, they would fill the matrix with blank cells. */
function withoutOrthologs(tree) {
  const clades = new Set();
  for (const node of tree.slice(1).reverse()) {
    if (node.event !== SPECIATION && node.children.every((child) => clades.has(child))) clades.add(node);
  }
  return clades;
}

function cladeSpans(genes, whole, colour = INK) {
  const tips = distinct(genes.map(tipOf));
  const where = tips.length === 1 ? labelOf(tips[0], whole) : `${number(speciesAmong(tips).length)} species`;
  return [
    [counted(genes.length, "gene"), colour],
    [`of ${where}`, SOFT],
  ];
}

function cladeDescription(genes) {
  const commonest = (column) => byFrequency(genes.map((gene) => gene[column]).filter(Boolean))[0];
  const name = commonest("description") ?? commonest("symbol");
  return name && `such as ${name}`;
}

function geneSpans(gene, whole, colour = INK) {
  const id = whole ? gene.id : cutInside(gene.id, IS_NARROW ? 16 : 40);
  return [
    [id, colour],
    [ownSymbol(gene), colour],
    [labelOf(tipOf(gene), whole), SOFT],
  ];
}

const descriptionSpan = (description, whole) => [
  description && `· ${whole ? description : cut(description, 44)}`,
  SOFT,
];

/** With `compact`, the tree leaves room for its matrix. */
function drawGeneTree({ family, folds, lengths, gene }, whole, compact = false) {
  const onPage = IS_NARROW ? 70 : pageWidth() * (compact ? 0.2 : 0.36);
  const layout = layOut(family.tree[0], folds.below, {
    width: whole ? 380 : onPage,
    step: TREE_ROW,
    lengths,
    level: whole ? 12 : 6,
  });
  const { nodes, tips, at, right, scale } = layout;
  const related = gene ? meetings(family.tree, gene) : [];
  const orthologs = new Set(
    related.filter((other) => relationAt(other.node, gene, other.gene) === "ortholog").map((other) => other.gene),
  );
  const colourOf = (other) => (orthologs.has(other) ? BLUE : INK);

  const left = right + 28;
  const labels = tipLabels(
    layout,
    left,
    (tip) => {
      if (!tip.gene) {
        const genes = genesBelow(tip);
        const spans = [
          ...cladeSpans(genes, whole, colourOf(genes[0])),
          descriptionSpan(!compact && cladeDescription(genes), whole),
        ];
        return { spans, marked: genes.some(({ row }) => row === gene?.row), act: () => folds.toggle(tip) };
      }
      const spans = [
        ...geneSpans(tip.gene, whole, colourOf(tip.gene)),
        descriptionSpan(!compact && tip.gene.description, whole),
      ];
      return { spans, title: geneTitle(tip.gene), marked: tip.gene.row === gene?.row, href: geneAddress(tip.gene) };
    },
    whole,
  );

  const inner = nodes.filter((node) => !node.gene);
  const markOf = (node) => (folds.isFolded(node) ? (x, y) => wedge(x + 6, y) : nodeMark(node));
  const bar = scale && scaleBar(scale, 100, String, whole);
  const height = tips.length * TREE_ROW;
  const parts = moved(
    12,
    0,
    guides(layout, left),
    line(nodes.map((node) => branchPath(layout, node)).join("")),
    inner
      .filter((node) => !folds.isFolded(node) && !isJoin(node))
      .map((node) => nodeLabel(at(node), node.support.toFixed(2))),
    inner.map((node) => foldButton(folds, node, at(node), nodeTitle(node), markOf(node))),
    labels.parts,
    bar && moved(0, height + 12, bar.parts),
  );
  return { width: 12 + Math.max(labels.right, bar ? bar.width : 0), height: height + (bar ? 24 : 0), parts, layout };
}

function geneTreeFigure(view) {
  const { family, folds, lengths, gene } = view;
  const events = new Set(family.tree.filter((node) => !isJoin(node)).map(({ event }) => event));
  const legend = [
    ...[SPECIATION, DUPLICATION, TRANSFER]
      .filter((event) => events.has(event))
      .map((event) => [eventMark(event, true), EVENT_NAMES[event]]),
    family.tree.some(isJoin) && [JOIN_MARK, PIECES_JOINED],
    family.tree.some((node) => !node.proved) && [dot(INK, false, 3), "open mark: only resolved"],
    [sample("0.90", SOFT), "the node's support"],
    folds.anyFolded() && [wedge, "folded clade"],
    gene && [swatch(HIGHLIGHT), gene.id],
    gene && [sample("abc", BLUE), "its orthologs"],
  ];
  return {
    title: `Gene tree of family ${family.name}${gene ? `, with ${words(gene.id, ownSymbol(gene))} marked` : ""}`,
    file: fileName(family.name, gene && uniqueName(gene), lengths ? "tree" : "cladogram", folds.suffix()),
    legend: legend.filter(Boolean),
    caption: words(`A node's support ${TERMS["A node's support"]}`, lengths && lengthsNote()),
    draw: (whole) => drawGeneTree(view, whole),
  };
}
