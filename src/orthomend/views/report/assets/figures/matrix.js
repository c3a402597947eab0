// A family's orthologs as a matrix, with a row and a column for each tip of its tree.
// Two tips meet at one node, so all pairs of their genes have one relation, even if the tips are folded clades.

const ORTHOLOG_FILL = "#a9c6dd";
const EDIT_FILLS = { added: BLUE, removed: ORANGE };

const editMark = (edit) => (x, y) => [
  box(x - 7.5, y - 7.5, 15, 15, EDIT_FILLS[edit], { class: edit }),
  line(`M${x - 4} ${y}h8${edit === "added" ? "m-4 -4v8" : ""}`, "#fff", { "stroke-width": 2 }),
];
const mixedMark = (x, y) => line(`M${x - 7} ${y + 7}l14 -14m-14 7l7 -7m0 14l7 -7`, GREY);

/** Returns each edit with a row and a column whose genes it joins or parts. */
function editedCells(family, tips) {
  const rowsOfModule = upTo(family.modules).map(() => new Set());
  tips.forEach((tip, row) => genesBelow(tip).forEach((gene) => rowsOfModule[gene.module].add(row)));
  const cells = new Map();
  let pair = 0;
  for (let low = 0; low < family.modules; low++) {
    for (let high = low + 1; high < family.modules; high++) {
      const edit = editIn(family.calls[pair++]);
      for (const a of edit ? rowsOfModule[low] : []) {
        for (const b of rowsOfModule[high]) {
          if (a !== b) cells.set(`${a} ${b}`, [edit, a, b]).set(`${b} ${a}`, [edit, b, a]);
        }
      }
    }
  }
  return [...cells.values()];
}

const holdsGene = (tip, gene) => genesBelow(tip).some(({ row }) => row === gene?.row);

function drawMatrix({ family, folds, gene }, { nodes, tips }) {
  const side = tips.length * TREE_ROW;
  const middle = (row) => (row + 0.5) * TREE_ROW;
  const span = new Map(tips.map((tip, row) => [tip, [row * TREE_ROW, (row + 1) * TREE_ROW]]));
  const blocks = [];
  for (const node of nodes.filter((own) => !span.has(own)).reverse()) {
    const sides = node.children.map((child) => span.get(child));
    const [start, end] = [sides[0][0], sides.at(-1)[1]];
    span.set(node, [start, end]);
    for (const [from, to] of node.event === SPECIATION ? sides.slice(0, -1) : []) {
      blocks.push(box(from, to, to - from, end - to, ORTHOLOG_FILL), box(to, from, end - to, to - from, ORTHOLOG_FILL));
    }
  }
  const chosen = tips.findIndex((tip) => holdsGene(tip, gene)) * TREE_ROW;
  const parts = [
    box(0, 0, side, side, "#f1f4f6"),
    svg("g", { class: "orthologs" }, blocks),
    line(tips.map((_, row) => `M${row * TREE_ROW} 0V${side}M0 ${row * TREE_ROW}H${side}`).join(""), "#fff"),
    tips.map((tip, row) => (folds.isFolded(tip) ? mixedMark : dot(GREY, true, 1.5))(middle(row), middle(row))),
    editedCells(family, tips).map(([edit, a, b]) => editMark(edit)(middle(a), middle(b))),
    chosen >= 0 &&
      line(`M0 ${chosen}H${side}v${TREE_ROW}H0zM${chosen} 0V${side}h${TREE_ROW}V0z`, INK, { class: "crossing" }),
  ];
  return { width: side, height: side, parts };
}

const tipName = (tip) => tip.gene?.id ?? counted(genesBelow(tip).length, "gene");

function drawColumnNames({ gene }, { tips }, whole) {
  const names = tips.map((tip) => (whole ? tipName(tip) : cutInside(tipName(tip), 24)));
  const height = roomFor(names, whole) + 8;
  const parts = tips.map((tip, column) => [
    holdsGene(tip, gene) && box(column * TREE_ROW + 1, 0, TREE_ROW - 2, height, HIGHLIGHT, { class: "column" }),
    upright((column + 0.5) * TREE_ROW, height - 4, names[column]),
  ]);
  return { width: tips.length * TREE_ROW, height, parts };
}

function matrixFigure(view) {
  const figure = geneTreeFigure(view);
  const { added, removed } = view.family;
  const keys = [
    [swatch(ORTHOLOG_FILL), HAS_SUBGENOMES ? "orthologs or homeologs" : "orthologs"],
    added > 0 && [editMark("added"), "added by editing"],
    removed > 0 && [editMark("removed"), "removed by editing"],
    view.folds.anyFolded() && [mixedMark, "within a folded clade"],
  ];
  function draw() {
    const tree = drawGeneTree(view, true, true);
    const top = drawColumnNames(view, tree.layout, true);
    const parts = [
      moved(tree.width, 0, top.parts),
      moved(0, top.height, tree.parts),
      moved(tree.width, top.height, drawMatrix(view, tree.layout).parts),
    ];
    return { width: tree.width + top.width, height: top.height + tree.height, parts };
  }
  const isMixed = view.folds.anyFolded() && added + removed > 0;
  const caption = words(figure.caption, isMixed && "A folded clade's cell is marked if any of its pairs was edited.");
  return {
    ...figure,
    caption,
    file: `${figure.file}-matrix`,
    legend: [...figure.legend, ...keys.filter(Boolean)],
    draw,
  };
}

function cellCaption(family, a, b) {
  if (a === b) return tipName(a);
  const above = new Set();
  for (let node = a; node; node = node.parent) above.add(node);
  let meeting = b;
  while (!above.has(meeting)) meeting = meeting.parent;
  const isPair = a.gene && b.gene && a.gene.tip !== b.gene.tip;
  const { support, edit } = isPair ? callOn(family, a.gene, b.gene) : {};
  const call =
    support !== undefined && `The pair's support is ${support.toFixed(3)}${edit ? `; editing ${edit} it` : ""}.`;
  return words(`${tipName(a)} and ${tipName(b)} meet at a ${nodeTitle(meeting)}.`, call);
}

const widestSide = () => 0.62 * pageWidth();

/** The tree beside its matrix, in a box that scrolls under their names. */
function treeBesideMatrix(view) {
  const tree = drawGeneTree(view, false, true);
  const { tips } = tree.layout;
  const cells = drawing(drawMatrix(view, tree.layout), "Matrix of orthologs");
  const pointed = html("p", { class: "pointed soft" }, "Point at a cell for its pair.");
  cells.onpointermove = (event) => {
    const { left, top } = cells.getBoundingClientRect();
    const [a, b] = [event.clientY - top, event.clientX - left].map((offset) => tips[Math.floor(offset / TREE_ROW)]);
    if (a && b) pointed.textContent = cellCaption(view.family, a, b);
  };
  // Where the screen has no room for both, the tree slides out and leaves the names.
  const style = `left: ${Math.min(widestSide() - tree.width, 0)}px`;
  const grid = html(
    "div",
    { class: "beside" },
    html("div", { class: "corner", style }),
    html("div", { class: "top" }, drawing(drawColumnNames(view, tree.layout, false), "Columns")),
    html("div", { class: "side", style }, drawing(tree, "Gene tree")),
    cells,
  );
  return [html("div", { class: "scroll" }, grid), pointed];
}

/** Brings the chosen gene's row into sight, and its column if there is a matrix. */
function scrollToCrossing(scroller) {
  scrollToChosen(scroller);
  const column = scroller.querySelector(".column");
  if (!column) return;
  const room = scroller.clientWidth - Math.min(scroller.querySelector(".side").offsetWidth, widestSide());
  scroller.scrollLeft += column.getBoundingClientRect().left - scroller.getBoundingClientRect().right + room / 2;
}
