// Drawing and folding any tree. A tree is a list of nodes, each with its `index`, `parent` and `children`.

const ROWS_AT_A_CLICK = 30;
const SMALLEST_FOLD = 4; // tips; only the reader folds a smaller clade
const SHORTEST_BRANCH = 8; // pixels, so that no node hides another

/**
 * Which clades of a tree are open. At first, about `rows` rows are shown: around the node in `focus`,
 * or else spread over the largest clades but those that are `dull`. The reader's changes are kept in the address.
 */
class Folds {
  constructor(tree, focus, rows, dull = new Set()) {
    Object.assign(this, { tree, focus, rows, dull });
    this.tips = tree.map((node) => Number(!node.children.length));
    for (const node of tree.slice(1).reverse()) this.tips[node.parent.index] += this.tips[node.index];
    this.replay((currentAddress().options.folds ?? "").split(".").filter(Boolean));
  }

  /** A change is "all", or the index of a node that was clicked. */
  replay(changes) {
    this.changes = changes;
    this.open = new Set();
    const path = [];
    for (let node = this.focus ?? this.tree[0]; node; node = node.parent) path.push(node);
    if (this.focus) path.forEach((node) => this.open.add(node));
    const allFit = this.tips[0] <= 2 * this.rows;
    let spare = allFit ? Infinity : Math.max(this.rows - this.tipsUnder(this.tree[0]).length, 10);
    for (const node of path) {
      if (spare > 0 || !node.parent) spare = this.unfold(node, spare, allFit ? undefined : this.dull);
    }
    for (const change of changes) {
      const node = this.tree[change];
      if (change === "all") this.open = new Set(this.tree);
      else if (node && !this.open.delete(node)) this.unfold(node, ROWS_AT_A_CLICK);
    }
  }

  /** Opens the largest folded clades under a node, until `spare` more rows show. Returns how many are left. */
  unfold(top, spare, skipped) {
    const folded = this.tipsUnder(top).filter(this.isFolded);
    while (folded.length) {
      const node = folded.sort((a, b) => this.tips[a.index] - this.tips[b.index]).pop();
      const isFoldable = this.tips[node.index] >= SMALLEST_FOLD && node.children.length > 1;
      if (isFoldable && (spare <= 0 || skipped?.has(node))) continue;
      this.open.add(node);
      spare -= node.children.length - 1;
      folded.push(...node.children.filter(this.isFolded));
    }
    return spare;
  }

  below = (node) => (this.open.has(node) ? node.children : []);

  isFolded = (node) => node.children.length > 0 && !this.open.has(node);

  tipsUnder = (top) => descendants(top, this.below).filter((node) => !this.below(node).length);

  anyFolded = () => this.tipsUnder(this.tree[0]).some(this.isFolded);

  change(changes, node) {
    this.replay(changes);
    keepInAddress({ folds: changes.join(".") });
    this.onchange(node);
  }

  toggle = (node) => this.change([...this.changes, node.index], node);

  buttons() {
    return [
      this.anyFolded() && button("Unfold all", () => this.change(["all"])),
      this.changes.length > 0 && button("Fold as at first", () => this.change([])),
    ];
  }

  /** The part of a file's name that tells one folding from another. */
  suffix = () => this.changes.length > 0 && `folds_${this.changes.join(".")}`;
}

/**
 * Returns each shown node's place as `at(node)`, with the root at x = 0, and the `tips` from the top.
 * With `lengths`, the tree is `width` wide and `scale` is the pixels of a unit. Without, the tips line
 * up, and a level has at least `level` pixels.
 */
function layOut(root, below, { width, step, lengths, level = 10 }) {
  const nodes = descendants(root, below);
  const tips = nodes.filter((node) => !below(node).length);
  const places = new Map(nodes.map((node) => [node, { x: 0, height: 0 }]));
  const at = (node) => places.get(node);
  tips.forEach((tip, row) => Object.assign(at(tip), { y: (row + 0.5) * step, bottom: (row + 1) * step }));
  for (const node of nodes.filter((own) => below(own).length).reverse()) {
    const children = below(node).map(at);
    // A fork lies in the gap between its sides' rows, where no other line can cross its label.
    at(node).y = children.length > 1 ? children[(children.length >> 1) - 1].bottom : children[0].y;
    at(node).bottom = children.at(-1).bottom;
    at(node).height = 1 + largest(children.map(({ height }) => height));
  }
  const levels = at(root).height;
  const reach = (lengthOf) => {
    for (const node of nodes.slice(1)) at(node).x = tidy(at(node.parent).x + lengthOf(node));
    return largest(tips.map((tip) => at(tip).x));
  };
  const deepest = lengths ? reach((node) => 1e6 * (node.length ?? 0)) / 1e6 : 0;
  if (deepest > 0) {
    const scale = width / deepest;
    const shortest = Math.min(SHORTEST_BRANCH, (0.5 * width) / levels);
    const right = reach((node) => Math.max(scale * (node.length ?? 0), shortest));
    return { nodes, tips, at, right, scale };
  }
  const pitch = Math.max(Math.min(width / levels, level + 50), level);
  return { nodes, tips, at, right: reach((node) => pitch * (at(node.parent).height - at(node).height)) };
}

/** The path from a node's parent to it. The root has a stub. */
function branchPath({ at, nodes }, node, stub = 10) {
  const { x, y } = at(node);
  return node === nodes[0] ? `M${x - stub} ${y}H${x}` : `M${at(node.parent).x} ${at(node.parent).y}V${y}H${x}`;
}

/** A small text just right of a node, such as its support. */
const nodeLabel = ({ x, y }, content, fill = SOFT) =>
  text(x + 7, y + 3.5, content, { fill, "font-size": 10, class: "node" });

/** Wraps a node's mark in a button that folds or unfolds its clade. */
function foldButton(folds, node, { x, y }, title, mark) {
  const label = `${folds.isFolded(node) ? "Unfold" : "Fold"}: ${title}`;
  return svgButton(
    `node ${node.index}`,
    label,
    () => folds.toggle(node),
    tooltip(title),
    target(x - 7, y - 7, 14, 14),
    mark(x, y),
  );
}

/**
 * Draws the tips' labels in a column at `left`. A label has `spans` of [text, colour], and may have a
 * `title`, be `marked`, and lead to an `href` or `act`. Returns the `parts` and their `right` edge.
 */
function tipLabels({ tips, at }, left, labelOf, whole) {
  const labels = tips.map(labelOf);
  const widths = labels.map(({ spans, marked }) =>
    textWidth(words(...spans.map(([content]) => content)), FONT_SIZE, marked),
  );
  const parts = tips.map((tip, row) => {
    const { spans, title, marked, href, act } = labels[row];
    const { y } = at(tip);
    const given = spans.filter(([content]) => content);
    const content = given.map(([own, fill], i) => svg("tspan", { fill }, i ? ` ${own}` : own));
    const label = [
      title && tooltip(title),
      marked && box(left - 3, y - 8, widths[row] + 6, 16, HIGHLIGHT, { class: "chosen" }),
      text(left, y + 4, content, { class: "tip", ...(marked ? BOLD : {}) }),
    ];
    return href ? svg("a", { href }, label) : svg("g", { onclick: act, cursor: act && !whole && "pointer" }, label);
  });
  return { parts, right: left + largest(widths) * slackFor(whole) + 6 };
}

/** Dotted lines from tips that end early to their labels. */
function guides({ tips, at }, left) {
  const early = tips.map(at).filter(({ x }) => x < left - 14);
  return (
    early.length > 0 &&
    line(early.map(({ x, y }) => `M${x} ${y}H${tidy(left - 4)}`).join(""), GREY, { "stroke-dasharray": "1 3" })
  );
}

const lengthsNote = (unit = "bit-score distances, not substitutions per site") =>
  `Branch lengths are ${unit}; the shortest are stretched so that each node shows.`;

/** Scrolls a tree to what is marked in it, and as far towards the tips' labels as keeps that in sight. */
function scrollToChosen(scroller) {
  const view = scroller.getBoundingClientRect();
  const labels = scroller.querySelector(".tip").getBoundingClientRect();
  const chosen = scroller.querySelector(".chosen")?.getBoundingClientRect();
  const toLabels = labels.left - view.left - 0.6 * view.width;
  scroller.scrollLeft += chosen ? Math.min(toLabels, chosen.left - view.left - 20) : toLabels;
  if (chosen) scroller.scrollTop += chosen.top - view.top - scroller.clientHeight / 2;
}

/** A part of the page that `content()` fills anew whenever its tree is folded. It opens at what is marked. */
function foldingPart(folds, content, reveal = scrollToChosen) {
  const part = html("div", {}, content());
  const scroller = () => part.querySelector(".scroll");
  const placeOf = (node) => part.querySelector(`[data-key="node ${node.index}"]`)?.getBoundingClientRect().top;
  folds.onchange = (node) => {
    const { scrollLeft } = scroller();
    const before = node && placeOf(node);
    redraw(part, content());
    if (node) scroller().scrollTo(scrollLeft, placeOf(node) - before);
    else reveal(scroller());
  };
  whenShown.push(() => reveal(scroller()));
  return part;
}
