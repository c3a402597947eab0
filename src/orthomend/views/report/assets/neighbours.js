// A gene's neighbourhood, above those of the other genes of its family.

const REACH = 7, MOST_ROWS = 40;
// Paul Tol's light and bright colours. The numbers tell them apart too.
const FILLS = ["#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#aaaa00", "#cc99cc", "#66ccee", "#ee6677", "#ddaa33", "#88ccaa", "#bbaadd"];
const TRACKS = new Map(overview.tracks.map(([species, strands, contigs, sizes, family, member, copies]) => [
  species, { species, strands, contigs, sizes, family, member, copies, contig: sizes.flatMap((size, i) => Array(size).fill(i)) },
]));
const NUMBERED = new Map(families.map((family) => [Number(family.name.slice(1)) - 1, family]));

// Whether two genes of a family meet at a speciation. A parent comes after its children.
function areOrthologs(family, a, b) {
  const n = family.ids.length;
  if (!family.parents) {
    family.parents = [];
    family.merges.forEach((child, i) => { family.parents[child] = n + (i >> 1); });
  }
  while (a !== b) [a, b] = [family.parents[Math.min(a, b)], Math.max(a, b)];
  return a >= n && Boolean(family.events[a - n] & SPECIATION);
}

function geneAt(track, slot) {
  const family = NUMBERED.get(track.family[slot]), gene = track.member[slot];
  if (family) return { family, gene, id: family.ids[gene], text: described(family, gene), of: family.name };
  if (track.family[slot] >= 0) return { id: "a gene", text: "", of: familyName(track.family[slot]) };
  const [id = "a gene", , , , text = ""] = overview.unplaced[gene] ?? [];
  return { id, text, of: "no family" };
}

function placesOf(family) {
  const places = new Map(), own = Number(family.name.slice(1)) - 1;
  for (const track of TRACKS.values()) {
    for (let slot = -1; (slot = track.family.indexOf(own, slot + 1)) >= 0;) places.set(track.member[slot], { track, slot });
  }
  return places;
}

// Returns [distance, slot] for the genes around one on its contig.
function around({ track, slot }) {
  return Array.from({ length: 2 * REACH + 1 }, (_, i) => [i - REACH, slot + i - REACH])
    .filter(([, other]) => track.contig[other] === track.contig[slot]);
}

function drawNeighbours(family, genes, places, names) {
  const [focus] = genes, first = places.get(focus), pitch = NARROW ? 26 : 40, step = 34;
  const own = first.track.family[first.slot], keys = new Map(), sides = new Map();
  for (const [distance, slot] of around(first)) {
    const kin = first.track.family[slot];
    if (kin >= 0 && kin !== own && !keys.has(kin)) [keys, sides].forEach((map, i) => map.set(kin, i ? Math.sign(distance) : keys.size));
  }
  const relation = (gene) => (gene === focus ? "" : areOrthologs(family, focus, gene) ? " · ortholog" : " · paralog");
  const labels = genes.map((gene) => [cut(family.ids[gene], 40), `${names[family.species[gene]]}${relation(gene)}`]);
  const left = widest(labels.flat()) + 12, right = left + (2 * REACH + 1) * pitch;
  const contigs = genes.map((gene) => places.get(gene)).map(({ track, slot }) => cut(track.contigs[track.contig[slot]], 24).replace(/^\w\w?$/, "contig $&"));
  const svg = drawing(right + widest(contigs) + 12, genes.length * step + 4, `Neighbours of ${family.ids[focus]}`);
  genes.forEach((gene, row) => {
    const { track, slot } = places.get(gene), near = around(places.get(gene)), y = (row + 0.5) * step;
    const agreement = near.reduce((sum, [distance, other]) => sum + Math.sign(distance) * (sides.get(track.family[other]) ?? 0), 0);
    const way = (row && Math.sign(agreement)) || (track.strands[slot] === first.track.strands[first.slot] ? 1 : -1);
    const centre = (distance) => left + (REACH + way * distance + 0.5) * pitch;
    svg.append(
      make("text", { x: 0, y: y - 2, class: row ? "" : "found" }, labels[row][0]),
      make("text", { x: 0, y: y + 11, class: "soft" }, labels[row][1]),
      make("text", { x: right + 8, y: y + 4, class: "soft" }, contigs[row]),
      make("path", { d: `M${centre(near[0][0])} ${y}H${centre(near.at(-1)[0])}` }),
    );
    for (const [distance, other] of near) {
      const told = geneAt(track, other), kin = track.family[other], key = keys.get(kin), x = centre(distance);
      const half = (pitch / 2 - 2) * (track.strands[other] === "+" ? way : -way), neck = x + half - 7 * Math.sign(half);
      const fill = kin === own ? COLOURS.speciation : FILLS[key] ?? "#fff";
      const arrow = make("g", {}, make("title", {}, `${told.id} (${told.of}) ${told.text}`.trim()),
        make("path", { d: `M${x - half} ${y - 9}H${neck}L${x + half} ${y}L${neck} ${y + 9}H${x - half}Z`, style: `fill:${fill}` }));
      if (key >= 0) arrow.append(make("text", { x: x - 2 * Math.sign(half), y: y + 4, "text-anchor": "middle" }, `${key + 1}`));
      if (told.family) Object.assign(arrow, { onclick: () => show(told.family, told.gene), style: "cursor:pointer" });
      svg.append(arrow);
    }
  });
  return svg;
}

// order has the family's genes as its tree lists them. Of many, those nearest to the gene are drawn.
function showNeighbours(family, found, order) {
  if (!TRACKS.size) return;
  const places = placesOf(family), focus = found >= 0 ? found : order.find((gene) => places.has(gene));
  if (!places.has(focus)) {
    const name = found >= 0 ? family.ids[found] : family.name;
    byId("neighbours").replaceChildren(make("p", {}, `This page has no position for ${name}.`));
    return;
  }
  const placed = order.filter((gene) => places.has(gene));
  const from = Math.max(Math.min(placed.indexOf(focus) - MOST_ROWS / 2, placed.length - MOST_ROWS), 0);
  const genes = [focus, ...placed.slice(from, from + MOST_ROWS).filter((gene) => gene !== focus)];
  const part = genes.length < order.length ? ` Shown: ${genes.length} of the family's ${number(order.length)} genes.` : "";
  byId("neighbours").replaceChildren(
    saver("neighbours", () => drawNeighbours(family, genes, places, SPECIES)),
    make("h3", {}, `Neighbours of ${family.ids[focus]}`),
    make("p", {}, `Each row has a gene of this family in black, with its neighbours. Those of the first row are numbered, and their families have the same number below. Point at a gene for its name, or click it.${part}`),
    make("div", { class: "scroll" }, drawNeighbours(family, genes, places, SHORT)),
  );
}
