// The dot plot of two genomes, or of one with itself.

const MOST_DOTS_IN_FAMILY = 400, MOST_CHROMOSOMES = 40;
const DOT_COLOURS = { related: "#b4c0ca", same: "#0072b2", opposite: "#d55e00" };

function dotsOf(across, down) {
  const dots = { related: [], same: [], opposite: [] }, [columns, rows] = [across, down].map((track) => {
    const slots = new Map();
    track.family.forEach((kin, slot) => kin < 0 || slots.get(kin)?.push(slot) || slots.set(kin, [slot]));
    return slots;
  });
  const strong = (x, y) => dots[across.strands[x] === down.strands[y] ? "same" : "opposite"];
  for (const [kin, xs] of columns) {
    const ys = rows.get(kin) ?? [], family = NUMBERED.get(kin);
    for (const x of xs.length * ys.length <= MOST_DOTS_IN_FAMILY ? xs : []) {
      for (const y of ys.filter((slot) => across !== down || slot !== x)) {
        (family && areOrthologs(family, across.member[x], down.member[y]) ? strong(x, y) : dots.related).push([x, y]);
      }
    }
  }
  for (const [x, y] of across === down ? across.copies : []) strong(x, y).push([x, y], [y, x]);
  return dots;
}

// Returns the contigs in the order in which they are drawn, and each slot's place in that order.
// partner(slot) is where a gene's ortholog lies. The contigs of a draft follow their median one.
function arranged(track, partner) {
  let first = 0;
  const contigs = track.sizes.map((size, i) => {
    const slots = Array.from({ length: size }, () => first++), seen = slots.filter((slot) => partner(slot) >= 0);
    const median = seen.map(partner).sort((p, q) => p - q)[seen.length >> 1] ?? Number.MAX_VALUE;
    const trend = seen.slice(1).reduce((sum, slot, k) => sum + Math.sign(partner(slot) - partner(seen[k])), 0);
    return { name: track.contigs[i], slots, median, trend };
  });
  const place = [];
  if (contigs.length > MOST_CHROMOSOMES) contigs.sort((p, q) => p.median - q.median);
  const turned = ({ slots, trend }) => (contigs.length > MOST_CHROMOSOMES && trend < 0 ? [...slots].reverse() : slots);
  contigs.flatMap(turned).forEach((slot, i) => { place[slot] = i; });
  return { contigs, place };
}

// The genome in fewer pieces keeps its order, and the other is laid along it.
function axesOf(across, down, dots) {
  const tracks = [across, down], fixed = Number(down.sizes.length < across.sizes.length), axes = [];
  axes[fixed] = arranged(tracks[fixed], () => -1);
  const partners = new Map(across === down ? [] : [...dots.same, ...dots.opposite].map((dot) => [dot[1 - fixed], dot[fixed]]));
  axes[1 - fixed] = arranged(tracks[1 - fixed], (slot) => partners.get(slot) ?? -1);
  return axes;
}

function drawDots(across, down, names) {
  const side = NARROW ? 270 : 680, dots = dotsOf(across, down), tracks = [across, down];
  const scale = tracks.map((track) => side / track.family.length), size = Math.min(Math.max(2, Math.min(...scale)), 6);
  const axes = axesOf(across, down, dots), [columns, rows] = axes.map(({ contigs }, axis) => {
    let end = 0;
    return contigs.map(({ name, slots }) => ({ name: cut(name, 16), wide: slots.length * scale[axis], to: (end += slots.length) * scale[axis] }));
  });
  const labelled = (contigs) => contigs.filter(({ wide }) => wide >= 13), turned = labelled(columns).some(({ name, wide }) => widest([name]) > wide);
  const left = 26 + widest(labelled(rows).map(({ name }) => name)), top = 26 + (turned ? widest(labelled(columns).map(({ name }) => name)) : 12);
  const lines = (contigs, line) => contigs.filter(({ wide }) => wide >= 3).map(({ to }) => line(to.toFixed(1))).join("");
  const at = (slot, axis) => (axes[axis].place[slot] + 0.5) * scale[axis], title = (track) => `${names[track.species]}, ${counted(track.family.length, "gene")}`;
  const plot = make("g", { transform: `translate(${left} ${top})` },
    make("path", { d: lines(columns, (x) => `M${x} 0V${side}`) + lines(rows, (y) => `M0 ${y}H${side}`), opacity: 0.25 }),
    Object.entries(dots).map(([kind, own]) => make("path", {
      class: kind, style: `stroke:${DOT_COLOURS[kind]};stroke-width:${size};stroke-linecap:round`,
      d: own.map(([x, y]) => `M${at(x, 0).toFixed(1)} ${at(y, 1).toFixed(1)}h.01`).join(""),
    })),
    make("path", { d: `M0 0H${side}V${side}H0Z` }),
    labelled(columns).map(({ name, wide, to }) => (turned ? upright(to - wide / 2, -4, name) : make("text", { x: to - wide / 2, y: -5, "text-anchor": "middle" }, name))),
    labelled(rows).map(({ name, wide, to }) => make("text", { x: -4, y: to - wide / 2 + 4, "text-anchor": "end" }, name)));
  const svg = drawing(left + side + 4, top + side + 4, "Dot plot", plot,
    make("text", { x: left + side / 2, y: 13, "text-anchor": "middle", class: "found" }, title(across)),
    make("text", { transform: `translate(13 ${top + side / 2}) rotate(-90)`, "text-anchor": "middle", class: "found" }, title(down)));
  svg.onclick = (event) => {
    const box = svg.getBoundingClientRect(), far = ([x, y]) => Math.hypot(at(x, 0) + left + box.x - event.clientX, at(y, 1) + top + box.y - event.clientY);
    const near = Object.values(dots).flat().filter((dot) => far(dot) < 8).sort((p, q) => far(p) - far(q))[0];
    const { family, gene } = near ? geneAt(across, near[0]) : {};
    if (family) show(family, gene);
    if (family) byId("neighbours").scrollIntoView({ block: "center" });
  };
  return svg;
}

function dotPlot() {
  const shown = TREE_ORDER.filter((species) => TRACKS.has(species)), view = make("div", {});
  const starts = [...TRACKS.keys()], choosers = ["Across", "Down"].map((label, i) => {
    const chooser = make("select", { "aria-label": label, id: label.toLowerCase() }, shown.map((species) => make("option", { value: species }, SHORT[species])));
    return Object.assign(chooser, { value: starts[i] ?? starts[0], onchange: draw });
  });
  const chosen = () => choosers.map((chooser) => TRACKS.get(Number(chooser.value)));
  function draw() {
    const [across, down] = chosen(), strong = across === down ? "duplicated with its neighbours" : "orthologs";
    const texts = { same: `${strong}, same strand`, opposite: "opposite strands", related: byId("partial") ? "of one family, which this page may not hold" : "other genes of one family" };
    const keys = Object.entries(texts).map(([kind, text]) => make("span", {}, make("i", { style: `background:${DOT_COLOURS[kind]};border-radius:50%` }), text));
    const draft = across !== down && Math.max(across.sizes.length, down.sizes.length) > MOST_CHROMOSOMES;
    const note = draft ? [make("p", {}, "The contigs of the more fragmented genome are sorted and turned to follow the other.")] : [];
    view.replaceChildren(make("div", { class: "legend" }, keys), make("div", { style: "overflow:auto" }, drawDots(across, down, SHORT)), ...note);
  }
  const part = shown.length < SPECIES.length ? ` This page has positions for ${number(shown.length)} of the ${number(SPECIES.length)} genomes.` : "";
  byId("dotplot").append(
    make("p", {}, `Genes lie in their order, contig after contig, so a diagonal is a collinear block. One genome against itself shows its duplicated stretches. Click a dot for its neighbours.${part}`),
    make("p", {}, choosers[0], " against ", choosers[1]), view);
  byId("dotplot").parentNode.prepend(saver("dotplot", () => drawDots(...chosen(), SPECIES)));
  draw();
}

if (TRACKS.size) dotPlot();
else byId("dotplot")?.append(make("p", {}, "No genome fits on this page. synteny_blocks.tsv has the blocks."));
