// Which species share the groups: the commonest sets of species, and the core and accessory curves.

function setName(set, names) {
  const inside = new Set(set), others = TREE_ORDER.filter((species) => !inside.has(species));
  if (!others.length) return `all ${number(set.length)} species`;
  if (set.length === 1) return `only ${names[set[0]]}`;
  if (others.length === 1) return `all but ${names[others[0]]}`;
  return `${number(set.length)} species`;
}

function drawSets(names) {
  const { sets } = overview, count = SPECIES.length, dots = count <= 40, row = 18;
  if (!sets.length) return make("p", {}, "There is no group.");
  const labels = sets.map(([set]) => setName(set, names)), left = widest(labels) + 8;
  const step = dots ? 16 : 420 / count, top = dots ? widest(names) + 8 : 20, bars = left + count * step + 10;
  const width = Math.max(byId("sets").clientWidth, bars + 200), scale = (width - bars - 56) / sets[0][1];
  const column = [], svg = drawing(width, top + row * sets.length, "Groups by set of species");
  TREE_ORDER.forEach((species, i) => { column[species] = left + i * step; });
  svg.append(...(dots
    ? TREE_ORDER.map((species) => upright(column[species] + step / 2, top - 4, names[species]))
    : [make("text", { x: left, y: 12, class: "soft" }, "species, in the tree's order")]));
  sets.forEach(([set, groups], i) => {
    const y = top + i * row, fill = set.length === 1 ? "#d55e00" : "#4f8fbf", inside = new Set(set);
    const marks = dots
      ? TREE_ORDER.map((own) => make("circle", { cx: column[own] + step / 2, cy: y + 9, r: 5, fill: inside.has(own) ? "#1d2730" : "#dde3e8" }))
      : [make("rect", { x: left, y: y + 3, width: count * step, height: 12, fill: "#dde3e8" }),
        make("path", { class: "solid", d: set.map((own) => `M${column[own].toFixed(2)} ${y + 3}h${Math.max(step, 1.5).toFixed(2)}v12H${column[own].toFixed(2)}z`).join("") })];
    svg.append(make("g", {}, make("title", {}, cut(set.map((own) => SPECIES[own]).join(", "), 600)),
      make("text", { x: left - 6, y: y + 13, "text-anchor": "end" }, labels[i]), marks,
      make("rect", { x: bars, y: y + 3, width: groups * scale, height: 12, rx: 2, fill }),
      make("text", { x: bars + groups * scale + 5, y: y + 13, class: "soft" }, number(groups))));
  });
  return svg;
}

// The means over all ways to draw k of the n genomes, which follow from how many groups are in f genomes.
function curves() {
  const n = SPECIES.length, core = Array(n).fill(0), pan = Array(n).fill(0);
  overview.spectrum.forEach((groups, f) => {
    let inAll = 1, inNone = 1;
    for (let k = 0; groups && k < n; k++) {
      inAll *= Math.max(f - k, 0) / (n - k);
      inNone *= Math.max(n - f - k, 0) / (n - k);
      core[k] += groups * inAll;
      pan[k] += groups * (1 - inNone);
    }
  });
  return [
    ["with single genes", "#8797a5", pan.map((groups, k) => groups + (overview.single * (k + 1)) / n)],
    ["all groups", "#1d2730", pan],
    ["accessory", "#d55e00", pan.map((groups, k) => Math.max(groups - core[k], 0))],
    ["core", "#0072b2", core],
  ];
}

function ticks(most) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(most / 5, 1)));
  const step = [1, 2, 5, 10].map((factor) => factor * unit).find((size) => most / size <= 6);
  return Array.from({ length: Math.floor(most / step) + 1 }, (_, i) => i * step);
}

function drawCurves() {
  const lines = curves(), n = SPECIES.length, most = Math.max(lines[0][2].at(-1), 1);
  const width = byId("curves").clientWidth, left = widest([number(Math.round(most))]) + 26, bottom = 290;
  const x = (genomes) => left + ((genomes - 1) / Math.max(n - 1, 1)) * (width - left - 14), y = (groups) => bottom - (groups / most) * 230;
  const svg = drawing(width, bottom + 40, "Core and accessory curves", upright(8, 195, "groups"),
    make("text", { x: (left + width) / 2, y: bottom + 35, "text-anchor": "middle" }, "genomes"));
  for (const value of ticks(most)) {
    svg.append(make("path", { d: `M${left} ${y(value)}H${x(n)}`, opacity: value ? 0.2 : 1 }),
      make("text", { x: left - 5, y: y(value) + 4, "text-anchor": "end", class: "soft" }, number(value)));
  }
  for (const value of new Set([1, ...ticks(n).slice(1)])) {
    svg.append(make("text", { x: x(value), y: bottom + 17, "text-anchor": "middle", class: "soft" }, number(value)));
  }
  lines.forEach(([name, colour, values], i) => {
    const at = (i % 2 ? 0.6 : 0) * width, line = 14 + 18 * Math.floor(i / 2);
    const d = `M${values.map((value, k) => `${x(k + 1).toFixed(1)} ${y(value).toFixed(1)}`).join("L")}M${at} ${line - 4}h16`;
    svg.append(make("path", { d, style: `stroke:${colour};stroke-width:2` }),
      make("text", { x: at + 21, y: line }, `${name}: ${number(Math.round(values.at(-1)))}`));
  });
  return svg;
}

figure("sets", drawSets);
figure("curves", drawCurves);
