// The charts of the whole run.

function drawSpecies(labels) {
  const { names, children, duplications, genes, placed } = overview, step = genes.length > 30 ? 15 : 24;
  const shares = genes.map((total, species) => `${number(placed[species])} of ${number(total)}`);
  const [labelWidth, shareWidth] = [widest(labels) + 14, widest(shares)];
  const least = NARROW ? 110 : Math.min(110 + 2 * genes.length, 640);
  const width = Math.max(byId("species").clientWidth - labelWidth - shareWidth - 90, least);
  const { order, visit, x, y, path } = layOut(children, null, width, step), bars = width + labelWidth;
  const svg = make("g", { transform: "translate(0 8)" }, make("path", { d: path }));
  for (const node of visit.filter((node) => duplications[node])) {
    const at = { x: x[node] - 3, y: y[node] - 3, class: "count", "text-anchor": "end" };
    svg.append(make("text", at, number(duplications[node]), make("title", {}, names[node])));
  }
  for (const leaf of order) {
    const bar = { x: bars, y: y[leaf] - 6, height: 12, rx: 2 };
    svg.append(
      make("text", { x: width + 5, y: y[leaf] + 4 }, labels[leaf], make("title", {}, names[leaf])),
      make("rect", { ...bar, width: 64, fill: "#dde3e8" }),
      make("rect", { ...bar, width: (64 * placed[leaf]) / genes[leaf], fill: "#4f8fbf" }),
      make("text", { x: bars + 70, y: y[leaf] + 4, class: "soft" }, shares[leaf]),
    );
  }
  return drawing(bars + 72 + shareWidth, order.length * step + 8, "Species tree", svg);
}

const pairsOf = (a, b) => (a === b ? 0 : overview.pairs[Math.min(a, b)][Math.abs(a - b) - 1]);
// Close genomes all have many pairs, so the shades span the counts that occur.
const [FEWEST, MOST] = (overview.pairs ?? []).flat().reduce(([a, b], count) => [Math.min(a, count), Math.max(b, count)], [Infinity, 0]);
const shade = (a, b) => (a === b ? "#fff" : `hsl(205, 55%, ${94 - (40 * (pairsOf(a, b) - FEWEST)) / (MOST - FEWEST || 1)}%)`);
const FEW_SPECIES = SPECIES.length <= 16;

function pairsCanvas(scale) {
  const side = TREE_ORDER.length * scale, canvas = make("canvas", { width: side, height: side }), pen = canvas.getContext("2d");
  TREE_ORDER.forEach((a, row) => TREE_ORDER.forEach((b, column) => {
    pen.fillStyle = shade(a, b);
    pen.fillRect(column * scale, row * scale, scale, scale);
  }));
  return canvas;
}

function pairsDrawing(names) {
  const step = FEW_SPECIES ? Math.max(widest([number(MOST)]) + 8, 30) : 14;
  const margin = widest(names) + 8, side = TREE_ORDER.length * step, at = (index) => margin + index * step;
  const svg = drawing(margin + side, margin + side, "Ortholog pairs");
  TREE_ORDER.forEach((a, row) => {
    const middle = at(row + 0.5);
    svg.append(make("text", { x: margin - 4, y: middle + 4, "text-anchor": "end" }, names[a]), upright(middle, margin - 4, names[a]));
    for (const [column, b] of TREE_ORDER.length <= 100 ? TREE_ORDER.entries() : []) {
      svg.append(make("rect", { x: at(column), y: at(row), width: step - 1, height: step - 1, fill: shade(a, b) }));
      if (FEW_SPECIES && a !== b) svg.append(make("text", { x: at(column + 0.5), y: middle + 4, "text-anchor": "middle" }, number(pairsOf(a, b))));
    }
  });
  if (TREE_ORDER.length > 100) svg.append(make("image", { x: margin, y: margin, width: side, height: side, href: pairsCanvas(4).toDataURL() }));
  return svg;
}

function drawPairs(names) {
  const order = TREE_ORDER;
  if (!overview.pairs) return make("p", {}, "There are too many species to draw. orthomend export --format pairs lists the pairs.");
  if (FEW_SPECIES) {
    const cell = (a, b) => make("td", { style: `background:${shade(a, b)}` }, a === b ? "" : number(pairsOf(a, b)));
    const head = make("tr", {}, make("th", {}), order.map((a) => make("th", { title: SPECIES[a] }, make("span", {}, names[a]))));
    const rows = order.map((a) => make("tr", {}, make("th", { title: SPECIES[a] }, names[a]), order.map((b) => cell(a, b))));
    return make("table", {}, make("thead", {}, head), make("tbody", {}, rows));
  }
  const canvas = pairsCanvas(1), range = `From ${number(FEWEST)} to ${counted(MOST, "pair")}.`;
  const caption = make("p", {}, `${range} Species are in the tree's order. Point at a cell.`);
  canvas.style = "width:100%;max-width:600px;image-rendering:pixelated";
  canvas.onpointermove = (event) => {
    const [a, b] = [event.offsetY, event.offsetX].map((at) => order[Math.floor((at / canvas.clientWidth) * order.length)]);
    if (a >= 0 && b >= 0) caption.textContent = `${SPECIES[a]} and ${SPECIES[b]}: ${counted(pairsOf(a, b), "pair")}`;
  };
  return make("div", {}, canvas, caption);
}

function drawSizes() {
  const { sizes } = overview;
  if (!sizes.length) return make("p", {}, "There is no family.");
  const labels = sizes.map((_, bin) => (bin ? `${number(2 ** bin + 1)} to ${number(2 ** (bin + 1))} genes` : "2 genes"));
  const width = byId("sizes").clientWidth, left = widest(labels), scale = (width - left - 60) / Math.max(...sizes);
  return drawing(width, 22 * sizes.length, "Family sizes", sizes.flatMap((count, bin) => [
    make("text", { x: 0, y: 22 * bin + 15 }, labels[bin]),
    make("rect", { x: left, y: 22 * bin + 4, width: count * scale, height: 14, rx: 2, fill: "#4f8fbf" }),
    make("text", { x: left + count * scale + 6, y: 22 * bin + 15, class: "soft" }, number(count)),
  ]));
}

figure("species", drawSpecies);
figure("pairs", drawPairs, pairsDrawing);
figure("sizes", drawSizes);
