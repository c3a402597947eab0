// A gene's neighbours on its genome, above those of its nearest relatives.

const REACH = 7; // genes to either side
const MOST_NEIGHBOURHOODS = 30;
// Paul Tol's light and bright colours. The numbers tell them apart too.
const NEIGHBOUR_FILLS = [
  "#77aadd",
  "#ee8866",
  "#eedd88",
  "#ffaabb",
  "#99ddff",
  "#44bb99",
  "#bbcc33",
  "#aaaa00",
  "#cc99cc",
  "#66ccee",
  "#ee6677",
  "#ddaa33",
  "#88ccaa",
  "#bbaadd",
];

/** Adds, to those of some relatives that have a position, the genes `around` them on their contigs. */
async function neighbourhoods(relatives) {
  const rows = await Promise.all(
    relatives.map(async (relative) => {
      const { track, slot } = (await placeOf(relative.gene)) ?? {};
      if (!track) return [];
      const slots = upTo(2 * REACH + 1)
        .map((i) => slot + i - REACH)
        .filter((other) => track.contig[other] === track.contig[slot]);
      const genes = await TABLES.genes.records(
        slots.map((other) => track.gene[other]),
        ["id", "symbol", "description", "tip", "sharesId", "group"],
      );
      const around = slots.map((other, i) => ({
        gene: genes[i],
        distance: other - slot,
        forward: track.forward[other],
      }));
      return { ...relative, around, forward: track.forward[slot], stretch: stretchText(track, slots[0], slots.at(-1)) };
    }),
  );
  return rows.flat();
}

function arrow(x, y, half, fill) {
  const neck = x + half - 7 * Math.sign(half);
  return line(`M${x - half} ${y - 8}H${neck}L${x + half} ${y}L${neck} ${y + 8}H${x - half}Z`, SOFT, { fill });
}

function drawNeighbours(rows, whole) {
  const [first] = rows;
  const pitch = IS_NARROW && !whole ? 26 : 40;
  const step = 34;
  const ownGroup = first.gene.group;
  const keys = new Map();
  for (const { gene, distance } of first.around) {
    if (gene.group >= 0 && gene.group !== ownGroup && !keys.has(gene.group))
      keys.set(gene.group, { key: keys.size, side: Math.sign(distance) });
  }
  const labels = rows.map(({ gene, relation }) => [
    words(whole ? gene.id : cutInside(gene.id, 40), ownSymbol(gene)),
    [labelOf(tipOf(gene), whole), relation].filter(Boolean).join(" · "),
  ]);
  const left = roomFor(labels.flat(), whole) + 16;
  const right = left + (2 * REACH + 1) * pitch + 8;

  const parts = rows.map((row, i) => {
    const y = (i + 0.5) * step;
    const agreement = sum(
      row.around.map(({ gene, distance }) => Math.sign(distance) * (keys.get(gene.group)?.side ?? 0)),
    );
    const way = (i && Math.sign(agreement)) || (row.forward === first.forward ? 1 : -1);
    const centre = ({ distance }) => left + (REACH + way * distance + 0.5) * pitch;
    const arrows = row.around.map((near) => {
      const { gene, distance, forward } = near;
      const { key } = keys.get(gene.group) ?? {};
      const half = (pitch / 2 - 2) * (forward ? way : -way);
      const isKin = !distance || (ownGroup >= 0 && gene.group === ownGroup);
      return svg(
        "a",
        { href: geneAddress(gene), tabindex: i > 0 && -1 },
        tooltip(geneTitle(gene)),
        arrow(centre(near), y, half, isKin ? INK : (NEIGHBOUR_FILLS[key] ?? "#fff")),
        !isKin && key >= 0 && text(centre(near) - 2 * Math.sign(half), y + 4, `${key + 1}`, MIDDLE),
      );
    });
    return svg(
      "g",
      { class: "neighbourhood" },
      svg(
        "a",
        { href: geneAddress(row.gene) },
        text(0, y - 2, labels[i][0], i ? {} : BOLD),
        text(0, y + 11, labels[i][1], { fill: SOFT }),
      ),
      line(`M${centre(row.around[0])} ${y}H${centre(row.around.at(-1))}`),
      arrows,
      text(right, y + 4, words(row.stretch, way < 0 && "(reversed)"), { fill: SOFT }),
    );
  });
  return {
    width:
      right +
      roomFor(
        rows.map(({ stretch }) => `${stretch} (reversed)`),
        whole,
      ),
    height: rows.length * step,
    parts,
  };
}

function neighboursFigure(rows) {
  const { gene } = rows[0];
  const mark = (fill) => (x, y) => arrow(x, y, 10, fill);
  return {
    title: `Neighbours of ${words(gene.id, ownSymbol(gene))} and of its relatives`,
    file: fileName(uniqueName(gene), "neighbours"),
    legend: [
      [mark(INK), "the row's gene, or of the first gene's orthogroup"],
      [mark(NEIGHBOUR_FILLS[0]), "one number: one orthogroup"],
      [mark("#fff"), "other genes"],
    ],
    caption: "Genes are drawn in their order, not to scale. Each row names its gene's relation to the first.",
    draw: (whole) => drawNeighbours(rows, whole),
  };
}
