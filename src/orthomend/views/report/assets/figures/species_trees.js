// The species tree, twice: with supports and each species' share of placed genes, and with gains and losses.

const SPECIES_TREE = numbered(ROOT);
const HAS_LENGTHS =
  SPECIES_TREE.slice(1).every((branch) => branch.length !== null) && TIPS.some((tip) => tip.length > 0);
const HAS_SUPPORTS = SPECIES_TREE.some((branch) => branch.children.length && branch.support !== null);
const placedShare = (tip) => tip.placed / tip.genes;

function drawSpeciesTree(whole) {
  const step = TIPS.length > 30 ? 18 : 26;
  const bar = IS_NARROW && !whole ? 40 : 130;
  const shares = TIPS.map(
    (own) => `${percent(placedShare(own))}${IS_NARROW && !whole ? "" : ` of ${number(own.genes)}`}`,
  );
  const beside =
    roomFor(
      TIPS.map((own) => labelOf(own, whole)),
      whole,
    ) +
    bar +
    roomFor(shares, whole) +
    130;
  const width = whole ? 400 : Math.min(Math.max(pageWidth() - beside, 90), 520);
  const layout = layOut(ROOT, (branch) => branch.children, { width, step, lengths: HAS_LENGTHS, level: 8 });
  const { nodes, tips, at, right, scale } = layout;
  const left = right + (TIPS.length > 30 ? 50 : 10);
  const labels = tipLabels(
    layout,
    left,
    (tip) => ({ spans: [[labelOf(tip, whole)]], title: tip.label, href: branchAddress(tip) }),
    whole,
  );
  const bars = tips.map((tip) =>
    moved(
      labels.right + 6,
      at(tip).y,
      box(0, -6, bar, 12, PALE),
      box(0, -6, bar * placedShare(tip), 12, BLUE),
      text(bar + 6, 4, shares[tip.row], { fill: SOFT }),
    ),
  );
  const supports = nodes
    .filter((branch) => branch.children.length)
    .map((branch) => {
      const { name, support } = branch;
      const content = [
        support !== null && svg("tspan", { fill: support < 0.95 ? RED : INK, ...BOLD }, `${support.toFixed(2)} `),
        name,
      ];
      return svg(
        "a",
        { href: branchAddress(branch), tabindex: -1 },
        nodeLabel({ ...at(branch), x: at(branch).x - 3 }, content),
      );
    });
  const ruler = scale && scaleBar(scale, 100, String, whole);
  const height = tips.length * step;
  const paths = line(nodes.map((branch) => branchPath(layout, branch)).join(""));
  return {
    width: labels.right + bar + roomFor(shares, whole) + 26,
    height: height + (ruler ? 24 : 0),
    parts: moved(
      12,
      0,
      guides(layout, left),
      paths,
      supports,
      labels.parts,
      bars,
      ruler && moved(0, height + 12, ruler.parts),
    ),
  };
}

function speciesTreeFigure() {
  const supports = HAS_SUPPORTS
    ? `A branch's support ${TERMS["A branch's support"]}`
    : "This run measured no supports.";
  return {
    title: "Species tree, and the genes of each species that are placed in a family",
    file: "species-tree",
    legend: [
      [swatch(BLUE), "share of genes placed"],
      HAS_SUPPORTS && [sample("1.00", INK), "support of the branch to its left, red if under 0.95"],
      [sample(ROOT.name, SOFT), "name of an ancestor"],
    ].filter(Boolean),
    caption: words(supports, HAS_LENGTHS && lengthsNote(OVERVIEW.treeIsGiven ? "those of the given tree" : undefined)),
    draw: drawSpeciesTree,
  };
}

const gainsOn = ({ totals }) => totals.origins + totals.duplications + totals.transfers_in;

function tipNote(branch) {
  const partial = branch.complete <= 0.9 && `about ${Math.round(100 * branch.complete)}% complete`;
  return [counted(branch.totals.genes, "gene"), partial].filter(Boolean).join(", ");
}

function drawGains(folds, chosen, whole) {
  const step = 34;
  const countRoom =
    roomFor(
      BRANCHES.map((branch) => `+${number(Math.max(gainsOn(branch), branch.totals.losses))}`),
      whole,
      11,
    ) + 6;
  const nameRoom =
    roomFor(
      BRANCHES.slice(TIPS.length).flatMap(({ name, totals }) => [name, number(totals.genes)]),
      whole,
      10,
    ) + 8;
  const layout = layOut(ROOT, folds.below, {
    width: whole ? 600 : pageWidth() * 0.55,
    step,
    level: countRoom + nameRoom,
  });
  const { nodes, tips, at, right } = layout;
  const labels = tipLabels(
    layout,
    right + (folds.anyFolded() ? 18 : 8),
    (tip) => {
      const example = tip.children.length > 0 && `· with ${labelOf(tip.tips[0], whole)}`;
      return { spans: [[cladeLabel(tip, whole)], [tipNote(tip), SOFT], [example, SOFT]], title: speciesIn(tip, 10) };
    },
    whole,
  );

  const drawBranch = (branch) => {
    const { x, y } = at(branch);
    const from = branch === ROOT ? { x: x - countRoom, y } : at(branch.parent);
    const { origins, duplications, transfers_in: transfers, losses } = branch.totals;
    const counts = [
      counted(origins, "origin"),
      counted(duplications, "duplication"),
      counted(transfers, "transfer"),
      counted(losses, "loss", "losses"),
    ];
    const title = `${cladeLabel(branch, true)}: ${counts.join(", ")}`;
    const isTip = !folds.below(branch).length;
    const small = { fill: SOFT, "font-size": 10 };
    return svg(
      "a",
      { href: branchAddress(branch), "aria-label": title, "data-branch": branch.name },
      tooltip(title),
      target(from.x, y - 8, (isTip ? labels.right : x) - from.x, 16),
      target(from.x - 1, Math.min(from.y, y), 8, Math.abs(from.y - y)),
      line(
        branchPath(layout, branch, countRoom),
        branch === chosen ? ORANGE : SOFT,
        branch === chosen ? { "stroke-width": 4, class: "chosen" } : {},
      ),
      text(x - 4, y - 4, `+${number(gainsOn(branch))}`, { ...END, fill: BLUE, "font-size": 11 }),
      text(x - 4, y + 13, `−${number(losses)}`, { ...END, fill: RED, "font-size": 11 }),
      isTip
        ? labels.parts[tips.indexOf(branch)]
        : [text(x + 6, y - 2, branch.name, small), text(x + 6, y + 9, number(branch.totals.genes), small)],
    );
  };
  const foldable = TIPS.length > folds.rows ? nodes.filter((branch) => branch.children.length) : [];
  const handles = foldable.map((branch) => {
    return foldButton(
      folds,
      branch,
      at(branch),
      cladeLabel(branch, true),
      folds.isFolded(branch) ? (x, y) => wedge(x + 6, y) : dot(SOFT, true, 2),
    );
  });
  return {
    width: countRoom + 4 + labels.right,
    height: tips.length * step,
    parts: moved(countRoom + 4, 0, nodes.map(drawBranch), handles),
  };
}

function gainsFigure(folds, chosen) {
  const legend = [
    [sample("+12", BLUE), "genes gained by origin, duplication or transfer"],
    [sample("−12", RED), "genes lost"],
    folds.anyFolded() && [wedge, "folded clade"],
    chosen && [stroke(ORANGE, { "stroke-width": 4 }), `branch ${chosen.label}`],
  ];
  return {
    title: "Gene gains and losses on the species tree",
    file: fileName("gains-and-losses", chosen?.name, folds.suffix()),
    legend: legend.filter(Boolean),
    caption:
      "All numbers are counts of genes, not supports. Under each ancestor's name is its number of genes. Branch lengths have no meaning.",
    draw: (whole) => drawGains(folds, chosen, whole),
  };
}
