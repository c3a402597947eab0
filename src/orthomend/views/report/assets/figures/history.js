// A history, with its losses and transfers. A view has the `history`, its `tree` and `folds`, and may have a `focus`.

const LIKELY = 0.5; // the support below which an event is drawn as doubtful
const ORIGIN_ROOM = 80; // pixels for an origin's label, which stands before it

const isLoss = (node) => node.happens?.event === LOSS;
const joinsPieces = (node) => !node.happens && node.children.length > 0 && node.branch < TIPS.length;
const isArrival = (node) => node.parent?.happens?.event === TRANSFER && node === node.parent.children[1];

function historyLabel({ folds, focus }, tip, whole) {
  const marked = tip === focus;
  if (tip.gene) {
    const { gene } = tip;
    const spans = [...geneSpans(gene, whole), [gene.group >= 0 && `· ${groupName(gene.group)}`, SOFT]];
    return { spans, description: gene.description, marked, title: geneTitle(gene), href: geneAddress(gene) };
  }
  if (isLoss(tip)) {
    const { support } = tip.happens;
    const what = `${support < LIKELY ? "perhaps lost" : "lost"} in ${cladeLabel(BRANCHES[tip.branch], whole)}`;
    return {
      spans: [
        [what, RED],
        [support.toFixed(3), SOFT],
      ],
      marked,
      title: eventText(tip.happens),
    };
  }
  if (!tip.children.length) return { spans: [[`part of a fusion in ${labelOf(BRANCHES[tip.branch], whole)}`, SOFT]] };
  const below = descendants(tip);
  const events = grouped(
    below.filter((node) => node.happens),
    (node) => node.happens.event,
  );
  const tally = [...events]
    .sort(([a], [b]) => a - b)
    .map(([event, nodes]) => counted(nodes.length, EVENT_NAMES[event], event === LOSS ? "losses" : undefined));
  const genes = below.flatMap((node) => node.gene ?? []);
  const groups = distinct(genes.map(({ group }) => group)).filter((group) => group >= 0);
  const notes = [groups.length > 1 ? counted(groups.length, "orthogroup") : groups.map(groupName)[0], tally.join(", ")];
  const spans = [...cladeSpans(genes, whole), ...notes.map((note) => [note && `· ${note}`, SOFT])];
  return { spans, description: cladeDescription(genes), marked, act: () => folds.toggle(tip) };
}

/** Names each transfer that leads to a tip, if that is the first tip of what it brought. */
function arrivalsAt(tip, whole) {
  const found = [];
  for (let node = tip; node.parent; node = node.parent) {
    if (isArrival(node)) {
      const { donor, branch } = node.parent.happens;
      found.push([`· transfer from ${labelOf(BRANCHES[donor], whole)} to ${labelOf(BRANCHES[branch], whole)}`, GREEN]);
    }
    if (node !== node.parent.children[0]) break;
  }
  return found;
}

function drawHistory(view, whole) {
  const { tree, folds, focus } = view;
  const width = whole ? 520 : pageWidth() * (IS_NARROW ? 0.3 : 0.4);
  const layout = layOut(tree[0], folds.below, { width, step: TREE_ROW + 2, level: whole ? 12 : 5 });
  const { nodes, tips, at, right } = layout;
  const labels = tipLabels(
    layout,
    right + 26,
    (tip) => {
      const label = historyLabel(view, tip, whole);
      return {
        ...label,
        spans: [...label.spans, ...arrivalsAt(tip, whole), descriptionSpan(label.description, whole)],
      };
    },
    whole,
  );

  // The root only holds the origins together, so neither it nor its branches are drawn.
  const branches = nodes.filter((node) => node.parent?.parent);
  const paths = (chosen) =>
    branches
      .filter(chosen)
      .map((node) => branchPath(layout, node))
      .join("");
  const inner = nodes.slice(1).filter((node) => node.children.length);
  const eventLabel = (node) => {
    const { x, y } = at(node);
    const { event, support } = node.happens;
    const place = BRANCHES[node.branch].children.length > 0 && BRANCHES[node.branch].name;
    const content = words(place, support.toFixed(3));
    return nodeLabel({ x: event === ORIGIN ? x - roomFor([content], whole, 10) - 14 : x, y }, content);
  };
  const handle = (node) => {
    const { happens, branch } = node;
    const [mark, fork] = joinsPieces(node)
      ? [JOIN_MARK, PIECES_JOINED]
      : [dot(SOFT, true, 1.5), `speciation in ${BRANCHES[branch].name}`];
    const open = happens ? eventMark(happens.event, happens.support >= LIKELY) : mark;
    const title = happens ? eventText(happens) : fork;
    return foldButton(folds, node, at(node), title, folds.isFolded(node) ? (x, y) => wedge(x + 6, y) : open);
  };
  const shift = ORIGIN_ROOM - tree[0].children.reduce((least, origin) => Math.min(least, at(origin).x), right);
  const parts = moved(
    shift,
    6,
    inner.includes(focus) &&
      svg("circle", { cx: at(focus).x, cy: at(focus).y, r: 11, fill: HIGHLIGHT, stroke: ORANGE, class: "chosen" }),
    line(paths((node) => !isLoss(node) && !isArrival(node))),
    line(paths(isLoss), RED, DASHED),
    line(paths(isArrival), GREEN, { "stroke-width": 2 }),
    inner.filter((node) => node.happens && !folds.isFolded(node)).map(eventLabel),
    inner.map(handle),
    labels.parts,
  );
  return { width: shift + labels.right, height: tips.length * (TREE_ROW + 2) + 10, parts };
}

function historyFigure(view) {
  const { history, tree, folds, focus } = view;
  const events = tree.flatMap((node) => node.happens ?? []);
  const kinds = new Set(events.map(({ event }) => event));
  const chosen = focus && (focus.gene ? uniqueName(focus.gene) : `event_${focus.happens.index + 1}`);
  const legend = [
    ...[ORIGIN, DUPLICATION, TRANSFER]
      .filter((event) => kinds.has(event))
      .map((event) => [eventMark(event, true), EVENT_NAMES[event]]),
    tree.some(joinsPieces) && [JOIN_MARK, PIECES_JOINED],
    kinds.has(LOSS) && [stroke(RED, DASHED), "loss"],
    events.some(({ event, support }) => event !== LOSS && support < LIKELY) && [
      square(INK, false),
      `open mark: support under ${LIKELY}`,
    ],
    folds.anyFolded() && [wedge, "folded clade"],
    focus && [swatch(HIGHLIGHT), focus.gene?.id ?? eventText(focus.happens)],
  ];
  return {
    title: `History of homolog group ${history.name}`,
    file: fileName(history.name, chosen, "history", folds.suffix()),
    legend: legend.filter(Boolean),
    caption:
      "Beside each event is its support, after the ancestor's name if it happened on an inner branch of the species tree. " +
      "Other forks are speciations. Branch lengths have no meaning.",
    draw: (whole) => drawHistory(view, whole),
  };
}
