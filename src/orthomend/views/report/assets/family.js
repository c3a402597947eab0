// One family's tree beside its matrix. The colours are Okabe and Ito's.

const families = JSON.parse(byId("family-data").textContent).map(
  ([name, ids, species, [merges, events, supports, lengths], added, removed, orthogroups, optimal, [texts, codes]]) =>
    ({ name, ids, species, merges, events, supports, lengths, added, removed, orthogroups, optimal, texts, codes }),
);
const SPECIATION = 1, IN_COTREE = 2, SHOWN = 4, TRANSFERRED = 8;
const COLOURS = { ortholog: "#b4c0ca", added: "#0072b2", removed: "#e69f00", speciation: "#1d2730", duplication: "#d55e00", transfer: "#009e73" };
const described = (family, gene) => family.texts[family.codes[gene] ?? 0];
const groupText = (name) => overview.groups[Number(name?.slice(2))]?.[0] ?? "";

// An edit is between two nodes, since a gene and its twins are edited as one.
const twos = (nodes) => nodes.flatMap((node, i) => (i % 2 ? [] : [[node, nodes[i + 1]]]));

function countEdits({ ids, merges, added, removed }) {
  const size = ids.map(() => 1);
  for (const [a, b] of twos(merges)) size.push(size[a] + size[b]);
  return twos([...added, ...removed]).reduce((sum, [a, b]) => sum + size[a] * size[b], 0);
}

function drawTree(family, found, step, names) {
  const { ids, species, merges, events, supports, lengths } = family, n = ids.length;
  const children = ids.map(() => []), width = NARROW ? 100 : 380;
  events.forEach((_, i) => children.push(
    merges.slice(2 * i, 2 * i + 2).flatMap((c) => (c < n || events[c - n] & SHOWN ? [c] : children[c])),
  ));
  const { order, visit, x, y, path } = layOut(children, lengths.length ? lengths : null, width, step);
  const labelled = step > 10, own = (gene) => names[species[gene]];
  const notes = (gene) => (NARROW || !described(family, gene) ? own(gene) : `${own(gene)} · ${cut(described(family, gene), 36)}`);
  const labels = labelled ? widest(ids.map((id, gene) => `${cut(id, 60)}  ${notes(gene)}`)) : 0;
  const svg = drawing(width + labels + 16, n * step, "Gene tree");
  const guides = order.map((gene) => `M${x[gene]} ${y[gene]}H${width + 4}`).join("");
  svg.append(make("path", { d: guides, opacity: 0.3, "stroke-dasharray": "1 3" }), make("path", { d: path }));
  for (const node of visit) {
    if (node < n && (labelled || node === found)) {
      const at = { x: width + 8, y: y[node] + 4, class: node === found ? "found" : "" };
      svg.append(make("text", at, labelled ? `${cut(ids[node], 60)} ` : "◀", make("tspan", {}, labelled ? notes(node) : ""),
        make("title", {}, `${ids[node]} ${SPECIES[species[node]]} ${described(family, node)}`.trim())));
    } else if (node >= n && (step >= 1 || events[node - n] & IN_COTREE)) {
      const event = events[node - n], kind = event & SPECIATION ? "speciation" : event & TRANSFERRED ? "transfer" : "duplication", r = labelled ? 3.5 : 1.5;
      const paint = { stroke: COLOURS[kind], fill: event & IN_COTREE ? COLOURS[kind] : "#fff" };
      const title = make("title", {}, `${kind}, support ${supports[node - n] / 100}`);
      svg.append(event & SPECIATION
        ? make("circle", { cx: x[node], cy: y[node], r, ...paint }, title)
        : make("rect", { x: x[node] - r, y: y[node] - r, width: 2 * r, height: 2 * r, ...paint }, title));
    }
  }
  return { svg, order };
}

// The matrix as rectangles [x, y, width, height, colour, sign], in the order in which they are painted.
function matrixCells(family, order, step) {
  const { ids, merges, events } = family, n = ids.length, side = n * step, start = [], size = ids.map(() => 1);
  const cells = [[0, 0, side, side, "#f4f6f8"]];
  const fill = (colour, a, b, sign) => {
    for (const [p, q] of [[a, b], [b, a]]) cells.push([start[p] * step, start[q] * step, size[p] * step, size[q] * step, colour, step > 10 && sign]);
  };
  order.forEach((gene, row) => { start[gene] = row; });
  twos(merges).forEach(([a, b], i) => {
    [start[n + i], size[n + i]] = [start[a], size[a] + size[b]];
    if (events[i] & SPECIATION) fill(COLOURS.ortholog, a, b);
  });
  for (const [kind, sign] of [["added", "+"], ["removed", "−"]]) {
    for (const [a, b] of twos(family[kind])) fill(COLOURS[kind], a, b, sign);
  }
  for (let line = 1; step > 3 && line <= n; line++) cells.push([line * step - 1, 0, 1, side, "#fff"], [0, line * step - 1, side, 1, "#fff"]);
  return cells;
}

function familyDrawing(family, step) {
  const { svg, order } = drawTree(family, -1, step, SPECIES), left = Number(svg.getAttribute("width")), side = order.length * step;
  const matrix = make("g", { transform: `translate(${left} 0)` });
  for (const [x, y, width, height, fill, sign] of matrixCells(family, order, step)) {
    matrix.append(make("rect", { x, y, width, height, fill }));
    if (sign) matrix.append(make("text", { x: x + width / 2, y: y + height / 2 + 4, "text-anchor": "middle", style: "fill:#fff" }, sign));
  }
  return drawing(left + side, side, family.name, [...svg.children], matrix);
}

function drawMatrix(family, order, step) {
  const { ids } = family, side = Math.round(ids.length * step);
  const canvas = make("canvas", { width: side, height: side, role: "img", "aria-label": "Orthology matrix" });
  const pen = Object.assign(canvas.getContext("2d"), { font: "bold 12px sans-serif", textAlign: "center", textBaseline: "middle" });
  for (const [x, y, width, height, colour, sign] of matrixCells(family, order, step)) {
    pen.fillStyle = colour;
    pen.fillRect(x, y, width, height);
    pen.fillStyle = "#fff";
    if (sign) pen.fillText(sign, x + width / 2, y + height / 2 + 1);
  }
  canvas.onpointermove = (event) => {
    canvas.title = [event.offsetY, event.offsetX].map((at) => ids[order[Math.floor(at / step)]]).join(" and ");
  };
  return canvas;
}

function legend() {
  const key = (style, text, sign = "") => make("span", {}, make("i", { style }, sign), text);
  return make("div", { class: "legend" },
    key(`background:${COLOURS.speciation};border-radius:50%`, "speciation"),
    key(`background:${COLOURS.duplication}`, "duplication"),
    key(`background:${COLOURS.transfer}`, "transfer"),
    key("border:1px solid #1d2730;border-radius:50%", "open: only resolved, not proved"),
    key(`background:${COLOURS.ortholog}`, "orthologs"),
    key(`background:${COLOURS.added}`, "added", "+"),
    key(`background:${COLOURS.removed}`, "removed", "−"));
}

function show(family, found = -1) {
  const n = family.ids.length, step = n <= 450 ? 15 : Math.floor(3000 / n) || 3000 / n;
  const { svg, order } = drawTree(family, found, step, SHORT), edits = countEdits(family);
  const groups = family.orthogroups.map((name) => (groupText(name) ? `${name} (${groupText(name)})` : name));
  const facts = [
    `${counted(n, "gene")} of ${number(new Set(family.species).size)} species, in ${cut(groups.join(", "), 900) || "no orthogroup"}.`,
    edits ? `${counted(edits, "edit")}, ${family.optimal ? "proved" : "not proved"} minimal.` : "No edit was needed.",
    step > 10 ? "" : "Too many genes to label: point at the matrix for their ids.",
  ];
  const view = make("div", { class: "scroll beside" }, svg, drawMatrix(family, order, step));
  byId("family").replaceChildren(saver(family.name, () => familyDrawing(family, step)), make("h3", {}, family.name), make("p", {}, facts.join(" "), historyLink(family)), legend(), view);
  view.scrollTop = order.indexOf(found) * step - view.clientHeight / 2;
  showNeighbours(family, found, order);
}
