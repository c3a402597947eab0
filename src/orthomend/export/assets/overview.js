// The charts of the whole run.

function drawSpecies() {
  const { names, children, duplications, genes, placed } = overview, step = 24;
  const labels = genes.map((_, species) => shortened(names[species]));
  const shares = genes.map((total, species) => `${number(placed[species])} of ${number(total)}`);
  const [labelWidth, shareWidth] = [widest(labels) + 14, widest(shares)];
  const width = Math.max(byId("species").clientWidth - labelWidth - shareWidth - 90, 110);
  const { order, visit, x, y, path } = layOut(children, null, width, step), bars = width + labelWidth;
  const svg = make("svg", { width: bars + 72 + shareWidth, height: order.length * step + 6 });
  svg.setAttribute("viewBox", `0 -6 ${bars + 72 + shareWidth} ${order.length * step + 6}`);
  svg.append(make("path", { d: path }));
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
  byId("species").append(svg);
  return order;
}

function drawPairs(order) {
  const { names, pairs } = overview;
  if (!pairs) return make("p", {}, "There are too many species to draw. orthologs.tsv has the pairs.");
  const count = (a, b) => (a === b ? 0 : pairs[Math.min(a, b)][Math.abs(a - b) - 1]);
  const most = pairs.flat().reduce((a, b) => Math.max(a, b), 1);
  const shade = (a, b) => `hsl(205 55% ${98 - (42 * count(a, b)) / most}%)`;
  if (order.length <= 16) {
    const name = (species) => shortened(names[species]);
    const cell = (a, b) => make("td", { style: `background:${shade(a, b)}` }, a === b ? "" : number(count(a, b)));
    const head = make("tr", {}, make("th", {}), order.map((a) => make("th", {}, make("span", {}, name(a)))));
    const rows = order.map((a) => make("tr", {}, make("th", { title: names[a] }, name(a)), order.map((b) => cell(a, b))));
    return make("table", {}, make("thead", {}, head), make("tbody", {}, rows));
  }
  const style = "width:100%;max-width:640px;image-rendering:pixelated";
  const canvas = make("canvas", { width: order.length, height: order.length, style });
  const pen = canvas.getContext("2d"), caption = make("p", {}, "Species are in the tree's order. Point at a cell.");
  order.forEach((a, row) => order.forEach((b, column) => {
    pen.fillStyle = shade(a, b);
    pen.fillRect(column, row, 1, 1);
  }));
  canvas.onpointermove = (event) => {
    const [a, b] = [event.offsetY, event.offsetX].map((at) => order[Math.floor((at / canvas.clientWidth) * order.length)]);
    if (a >= 0 && b >= 0) caption.textContent = `${names[a]} and ${names[b]}: ${counted(count(a, b), "pair")}`;
  };
  return make("div", {}, caption, canvas);
}

function drawSizes() {
  if (!overview.sizes.length) return make("p", {}, "There is no family.");
  const most = Math.max(...overview.sizes);
  return make("div", { class: "bars" }, overview.sizes.flatMap((count, bin) => [
    make("span", {}, bin ? `${number(2 ** bin + 1)} to ${number(2 ** (bin + 1))} genes` : "2 genes"),
    make("div", { style: `width:${(100 * count) / most}%` }),
    make("span", {}, number(count)),
  ]));
}

byId("pairs").append(drawPairs(drawSpecies()));
byId("sizes").append(drawSizes());
