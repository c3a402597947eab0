// The charts of the whole run: family sizes, shared groups, core and accessory curves, and pairs of species.

const BAR = "#4f8fbf";
const halfWidth = (whole) => (whole ? 480 : pageWidth() / (pageWidth() > 884 ? 2 : 1) - 16);

function familySizesFigure() {
  const sizes = OVERVIEW.familySizes;
  const labels = sizes.map((_, bin) =>
    bin ? `${number(2 ** bin + 1)} to ${number(2 ** (bin + 1))} genes` : "2 genes",
  );
  function draw(whole) {
    const width = halfWidth(whole);
    const left = roomFor(labels, whole) + 8;
    const scale = (width - left - roomFor(sizes.map(number), whole) - 8) / largest(sizes);
    const parts = sizes.map((count, bin) =>
      moved(
        left,
        22 * bin,
        text(-8, 15, labels[bin], END),
        box(0, 4, count * scale, 14, BAR),
        text(count * scale + 6, 15, number(count), { fill: SOFT }),
      ),
    );
    return { width, height: 22 * sizes.length, parts };
  }
  return { title: "Families by size", file: "family-sizes", legend: [[swatch(BAR), "number of families"]], draw };
}

function setName(inside, whole) {
  const others = TIPS.filter((tip) => !inside.has(tip.row));
  if (!others.length) return `all ${number(inside.size)} species`;
  if (inside.size === 1) return `only ${labelOf(TIPS[[...inside][0]], whole)}`;
  return others.length === 1 ? `all but ${labelOf(others[0], whole)}` : `${number(inside.size)} species`;
}

function drawSets(whole) {
  const sets = OVERVIEW.sets.map(([species, groups]) => ({ inside: new Set(species), groups }));
  const isFew = TIPS.length <= 40;
  const step = isFew ? 16 : 420 / TIPS.length;
  const names = ROOT.tips.map((tip) => labelOf(tip, whole));
  const left =
    roomFor(
      sets.map(({ inside }) => setName(inside, whole)),
      whole,
    ) + 8;
  const top = isFew ? roomFor(names, whole) + 8 : 20;
  const bars = TIPS.length * step + 10;
  const room = whole ? 300 : Math.min(Math.max(pageWidth() - left - bars - 70, 120), 520);
  const heading = isFew
    ? names.map((name, i) => upright((i + 0.5) * step, top - 4, name))
    : text(0, 12, "species, in the tree's order", { fill: SOFT });
  const dots = (inside) =>
    ROOT.tips.map(({ row, rank }) => dot(inside.has(row) ? INK : PALE, true, 4.5)((rank + 0.5) * step, 9));
  const strip = (inside) => [
    box(0, 3, TIPS.length * step, 12, PALE),
    line([...inside].map((row) => `M${((TIPS[row].rank + 0.5) * step).toFixed(2)} 3v12`).join(""), INK, {
      "stroke-width": Math.max(step, 1.5),
    }),
  ];
  const rows = sets.map(({ inside, groups }, i) => {
    const length = (room * groups) / sets[0].groups;
    return moved(
      0,
      top + 18 * i,
      tooltip(
        someOf(
          [...inside].map((row) => TIPS[row]),
          20,
        ),
      ),
      text(-6, 13, setName(inside, whole), END),
      (isFew ? dots : strip)(inside),
      box(bars, 3, length, 12, inside.size === 1 ? RED : BAR),
      text(bars + length + 5, 13, number(groups), { fill: SOFT }),
    );
  });
  return { width: left + bars + room + 64, height: top + 18 * sets.length, parts: moved(left, 0, heading, rows) };
}

const setsFigure = () => ({
  title: "Groups by the set of species that have them",
  file: "shared-groups",
  legend: [
    [dot(INK), "species in the set"],
    [swatch(BAR), "orthogroups in exactly these species"],
    [swatch(RED), "species-specific groups"],
  ],
  caption: words("Only the commonest sets are shown.", SUBGENOMES_NOTE),
  draw: drawSets,
});

/** The means over all ways to draw k of the n genomes, which follow from how many groups are in f genomes. */
function curves() {
  const n = TIPS.length;
  const core = Array(n).fill(0);
  const all = Array(n).fill(0);
  OVERVIEW.spectrum.forEach((groups, f) => {
    let inAll = 1;
    let inNone = 1;
    for (let k = 0; groups && k < n; k++) {
      inAll *= Math.max(f - k, 0) / (n - k);
      inNone *= Math.max(n - f - k, 0) / (n - k);
      core[k] += groups * inAll;
      all[k] += groups * (1 - inNone);
    }
  });
  return [
    {
      name: "all groups and single genes",
      colour: GREY,
      values: all.map((groups, k) => groups + (OVERVIEW.singleGenes * (k + 1)) / n),
    },
    { name: "all groups", colour: INK, values: all },
    { name: "accessory", colour: RED, values: all.map((groups, k) => Math.max(groups - core[k], 0)) },
    { name: "core", colour: BLUE, values: core },
  ];
}

function ticks(most) {
  const step = roundBelow(Math.max(most / 3, 1));
  return upTo(Math.floor(most / step) + 1).map((i) => i * step);
}

function curvesFigure() {
  const lines = curves();
  const most = Math.max(lines[0].values.at(-1), 1);
  function draw(whole) {
    const width = halfWidth(whole);
    const left = roomFor([number(Math.round(most))], whole) + 28;
    const bottom = 270;
    const x = (genomes) => tidy(left + ((genomes - 1) / Math.max(TIPS.length - 1, 1)) * (width - left - 16));
    const y = (groups) => tidy(bottom - (groups / most) * (bottom - 10));
    const parts = [
      upright(8, bottom / 2, "groups", MIDDLE),
      text((left + width) / 2, bottom + 35, "genomes", MIDDLE),
      ticks(most).map((value) => [
        line(`M${left} ${y(value)}H${x(TIPS.length)}`, value ? PALE : SOFT),
        text(left - 5, y(value) + 4, number(value), { ...END, fill: SOFT }),
      ]),
      distinct([1, ...ticks(TIPS.length).slice(1)]).map((value) =>
        text(x(value), bottom + 17, number(value), { ...MIDDLE, fill: SOFT }),
      ),
      lines.map(({ colour, values }) =>
        line(`M${values.map((value, k) => `${x(k + 1)} ${y(value)}`).join("L")}`, colour, { "stroke-width": 2 }),
      ),
    ];
    return { width, height: bottom + 40, parts };
  }
  return {
    title: "Core and accessory groups",
    file: "core-and-accessory",
    legend: lines.map(({ name, colour, values }) => [stroke(colour), `${name}: ${number(Math.round(values.at(-1)))}`]),
    caption: words(
      "The curves are means over every choice of so many genomes. A single gene is in no group.",
      SUBGENOMES_NOTE,
    ),
    draw,
  };
}

const MOST_CELLS_ACROSS = 60; // more are drawn as an image
const LIGHTEST = [232, 241, 248];
const DARKEST = [90, 155, 205];

/** `counts` has the ortholog pairs of each species with each later one. */
function speciesPairsFigure(counts) {
  const pairsOf = (a, b) => counts[Math.min(a.row, b.row) * TIPS.length + Math.max(a.row, b.row)];
  const all = TIPS.flatMap((a) => TIPS.slice(a.row + 1).map((b) => pairsOf(a, b)));
  const most = largest(all);
  const fewest = all.reduce((least, count) => Math.min(least, count), most);
  // Close genomes all have many pairs, so the shades span only the counts that occur.
  const channels = remembered((count) => {
    const share = (count - fewest) / (most - fewest || 1);
    return LIGHTEST.map((light, i) => Math.round(light + share * (DARKEST[i] - light)));
  });
  const shade = (count) => `rgb(${channels(count).join()})`;
  const cells = (draw) => ROOT.tips.map((a) => ROOT.tips.map((b) => b !== a && draw(a, b, pairsOf(a, b))));

  function image(side) {
    const canvas = html("canvas", { width: TIPS.length, height: TIPS.length });
    const pixels = new ImageData(TIPS.length, TIPS.length);
    pixels.data.fill(255);
    cells((a, b, count) => pixels.data.set(channels(count), 4 * (a.rank * TIPS.length + b.rank)));
    canvas.getContext("2d").putImageData(pixels, 0, 0);
    const title = tooltip("");
    const onpointermove = (event) => {
      const { left, top, width } = event.target.getBoundingClientRect();
      const [a, b] = [event.clientY - top, event.clientX - left].map(
        (offset) => ROOT.tips[Math.floor((offset / width) * TIPS.length)],
      );
      if (a && b) title.textContent = `${a.label} and ${b.label}: ${number(pairsOf(a, b))}`;
    };
    return svg(
      "image",
      { width: side, height: side, href: canvas.toDataURL(), "image-rendering": "optimizeSpeed", onpointermove },
      title,
    );
  }

  function draw(whole) {
    const isMany = TIPS.length > MOST_CELLS_ACROSS;
    if (isMany && !whole) return { width: halfWidth(), height: halfWidth(), parts: image(halfWidth()) };
    const hasNumbers = TIPS.length <= 12;
    const step = hasNumbers ? Math.max(roomFor([number(most)], whole, 11) + 6, 30) : 14;
    const margin =
      roomFor(
        TIPS.map((tip) => labelOf(tip, whole)),
        whole,
      ) + 8;
    const side = TIPS.length * step;
    const names = TIPS.map((tip) => {
      const middle = (tip.rank + 0.5) * step;
      return [text(-4, middle + 4, labelOf(tip, whole), END), upright(middle, -4, labelOf(tip, whole))];
    });
    const body = isMany
      ? image(side)
      : cells((a, b, count) =>
          moved(
            b.rank * step,
            a.rank * step,
            tooltip(`${a.label} and ${b.label}: ${number(count)}`),
            box(0, 0, step - 1, step - 1, shade(count)),
            hasNumbers && text(step / 2, step / 2 + 4, number(count), { ...MIDDLE, "font-size": 11 }),
          ),
        );
    return { width: margin + side, height: margin + side, parts: moved(margin, margin, names, body) };
  }

  return {
    title: "Ortholog pairs between each two species",
    file: "species-pairs",
    legend: [fewest, most].map((count) => [swatch(shade(count)), counted(count, "pair")]),
    caption: words(
      "Species are in the order of their tree.",
      HAS_SUBGENOMES && "The pairs between two subgenomes of a polyploid are homeologs.",
    ),
    draw,
  };
}
