// The dot plot of two genomes, or of one with itself. An axis lays a track's slots out as places from 0 up.

const MOST_CHROMOSOMES = 60; // a genome in more pieces counts as a draft
const LABEL_PITCH = 12;
const DOT_COLOURS = { related: GREY, same: BLUE, opposite: RED };

/**
 * Returns an axis: the `contigs` with their places, `slotAt` each place, and `placeOf` each slot. If
 * `partners` says where slots' orthologs lie, each contig is put and turned as most of its genes suggest.
 */
function axisOf(track, partners) {
  const contigs = [...grouped(upTo(track.count), (slot) => track.contig[slot]).values()].map((slots) => {
    const seen = slots.flatMap((slot) => partners?.get(slot) ?? []);
    const trend = sum(seen.slice(1).map((place, i) => Math.sign(place - seen[i])));
    const median = seen.sort((a, b) => a - b)[seen.length >> 1] ?? Number.MAX_SAFE_INTEGER;
    return { name: track.contigName(slots[0]), slots: trend < 0 ? slots.reverse() : slots, median };
  });
  contigs.sort((a, b) => a.median - b.median || naturally(a.name, b.name));
  const slotAt = [];
  const placeOf = [];
  for (const contig of contigs) {
    contig.from = slotAt.length;
    for (const slot of contig.slots) placeOf[slot] = slotAt.push(slot) - 1;
    contig.to = slotAt.length;
  }
  return { track, contigs, slotAt, placeOf, from: 0, to: track.count, follows: Boolean(partners) };
}

/** Returns two `axes`, and the `dots` of each colour as pairs of places. A draft follows the other genome. */
async function loadDotPlot(across, down) {
  const tracks = await Promise.all([across, down].map(loadTrack));
  const pairs = await pairsOfTracks(...tracks);
  const axes = tracks.map((track) => axisOf(track));
  const draft = Number(axes[1].contigs.length >= axes[0].contigs.length);
  if (across !== down && axes[draft].contigs.length > MOST_CHROMOSOMES) {
    const partners = new Map(pairs.strong.map((pair) => [pair[draft], axes[1 - draft].placeOf[pair[1 - draft]]]));
    axes[draft] = axisOf(tracks[draft], partners);
  }
  const isSame = ([x, y]) => tracks[0].forward[x] === tracks[1].forward[y];
  const placed = (own) => own.map(([x, y]) => [axes[0].placeOf[x], axes[1].placeOf[y]]);
  const dots = {
    related: placed(pairs.related),
    same: placed(pairs.strong.filter(isSame)),
    opposite: placed(pairs.strong.filter((pair) => !isSame(pair))),
  };
  return { axes, dots };
}

const isZoomed = (axis) => axis.to - axis.from < axis.track.count;
const inView = (axis, place) => place >= axis.from && place < axis.to;
const contigsInView = (axis) => axis.contigs.filter(({ from, to }) => from < axis.to && to > axis.from);

/** Labels the contigs in view, or the largest if there are too many. Labels that would overlap move apart. */
function contigLabels(axis, side, whole) {
  const pixel = (place) => ((Math.min(Math.max(place, axis.from), axis.to) - axis.from) * side) / (axis.to - axis.from);
  const all = contigsInView(axis).map((contig) => ({ contig, start: pixel(contig.from), end: pixel(contig.to) }));
  const size = ({ start, end }) => end - start;
  const most = all.length > MOST_CHROMOSOMES ? Math.floor(side / LABEL_PITCH / 2) : all.length;
  const labels = [...all]
    .sort((a, b) => size(b) - size(a))
    .slice(0, most)
    .sort((a, b) => a.start - b.start);
  const pitch = Math.min(LABEL_PITCH, side / labels.length);
  labels.forEach((label, i) => {
    label.name = whole ? label.contig.name : cutInside(label.contig.name, 20);
    label.middle = (label.start + label.end) / 2;
    label.at = Math.max(label.middle, i ? labels[i - 1].at + pitch : pitch / 2);
  });
  labels.forEach((label, i) => {
    label.at = Math.min(label.at, side - (labels.length - i - 0.5) * pitch);
  });
  const borders = all.filter((own) => size(own) >= 2).flatMap(({ start, end }) => [tidy(start), tidy(end)]);
  return {
    labels,
    borders: distinct(borders),
    style: { "font-size": tidy(pitch - 1) },
    room:
      roomFor(
        labels.map(({ name }) => name),
        whole,
        11,
      ) + 16,
  };
}

function axisTitle(axis, whole) {
  const { track, slotAt, from, to } = axis;
  const ends = [slotAt[from], slotAt[to - 1]].sort((a, b) => a - b);
  const genes = isZoomed(axis)
    ? `${number(to - from)} of ${counted(track.count, "gene")}`
    : counted(track.count, "gene");
  const stretch = isZoomed(axis) && contigsInView(axis).length === 1 && stretchText(track, ...ends);
  return [labelOf(track.tip, whole), genes, stretch].filter(Boolean).join(", ");
}

const rangeText = (from, to) => `${from + 1}-${to}`;

/** Returns the drawing, and its plotting `area` for whoever wants its pointer events. */
function drawDotPlot({ axes, dots }, whole) {
  const side = whole ? 720 : Math.max(Math.min(pageWidth() - 110, 720), 200);
  const [columns, rows] = axes.map((axis) => contigLabels(axis, side, whole));
  const scales = axes.map(({ from, to }) => side / (to - from));
  const pixel = (place, i) => tidy((place - axes[i].from + 0.5) * scales[i]);
  const size = Math.min(Math.max(axes.some(isZoomed) ? 3.5 : 2, Math.min(...scales)), 7);
  const clouds = Object.entries(dots).map(([kind, own]) => {
    const visible = own.filter(([x, y]) => inView(axes[0], x) && inView(axes[1], y));
    const d = visible.map(([x, y]) => `M${pixel(x, 0)} ${pixel(y, 1)}h.01`).join("");
    return line(d, DOT_COLOURS[kind], { class: kind, "stroke-width": tidy(size), "stroke-linecap": "round" });
  });
  const zoomLink = (key, { contig }, ...parts) => {
    return svg(
      "a",
      { href: addressWith({ [key]: rangeText(contig.from, contig.to) }), class: "contig" },
      tooltip(contig.name),
      parts,
    );
  };
  const fitsLevel = columns.labels.every(({ name, start, end }) => roomFor([name], whole, 11) <= end - start);
  const columnLabel = ({ name, at }) =>
    fitsLevel ? text(at, -14, name, { ...MIDDLE, ...columns.style }) : upright(at, -13, name, columns.style);
  const titles = axes.map((axis) => axisTitle(axis, whole));
  const titleRoom = Math.max(side, 1.15 * roomFor(titles, whole));
  const bars = scales.map((scale, i) =>
    scaleBar(scale, Math.max(80, scale), (genes) => `${counted(genes, "gene")} ${i ? "down" : "across"}`, whole),
  );
  const area = box(0, 0, side, side, "transparent", { class: "target plot" });
  const left = 22 + rows.room;
  const top = 22 + (fitsLevel ? 26 : columns.room);
  const parts = moved(
    left,
    top,
    line(
      columns.borders.map((x) => `M${x} 0V${side}`).join("") + rows.borders.map((y) => `M0 ${y}H${side}`).join(""),
      PALE,
    ),
    clouds,
    line(`M0 0H${side}V${side}H0Z`),
    columns.labels.map((label) =>
      zoomLink("x", label, line(`M${tidy(label.middle)} 0v-3L${tidy(label.at)} -11`), columnLabel(label)),
    ),
    rows.labels.map((label) =>
      zoomLink(
        "y",
        label,
        line(`M0 ${tidy(label.middle)}h-3L-11 ${tidy(label.at)}`),
        text(-13, label.at + 4, label.name, { ...END, ...rows.style }),
      ),
    ),
    text(titleRoom / 2, 13 - top, titles[0], { ...MIDDLE, ...BOLD }),
    upright(9 - left, titleRoom / 2, titles[1], { ...MIDDLE, ...BOLD }),
    bars.map((bar, i) => moved(0, side + 14 + 17 * i, bar.parts)),
    area,
  );
  return { width: left + titleRoom + 6, height: top + Math.max(side + 40, titleRoom), parts, area, side };
}

function dotPlotFigure(plot) {
  const { axes } = plot;
  const [across, down] = axes.map(({ track }) => track.tip);
  const kin = across.species === down.species ? "homeologs" : "orthologs";
  const strong = across === down ? "copies duplicated with their neighbours" : kin;
  const crowded = axes.some((axis) => contigsInView(axis).length > MOST_CHROMOSOMES);
  const draft = axes.find(({ follows }) => follows)?.track.tip;
  return {
    title: `Gene order of ${across.label} against ${across === down ? "itself" : down.label}`,
    file: fileName(
      "dotplot",
      across.name,
      down.name,
      ...(axes.some(isZoomed) ? axes.map(({ from, to }) => rangeText(from, to)) : []),
    ),
    legend: [
      [dot(BLUE), `${strong}, on the same strand`],
      [dot(RED), "on opposite strands"],
      [dot(GREY), "other genes of one family"],
    ],
    caption: words(
      "Genes lie in their order, contig after contig, so a diagonal is a collinear block.",
      `Grey dots are left out for a family that would have over ${MOST_RELATED_DOTS}.`,
      draft && `The contigs of ${draft.label} are sorted and turned to follow the other genome.`,
      crowded && `Of more than ${MOST_CHROMOSOMES} contigs, only the largest are labelled.`,
    ),
    draw: (whole) => drawDotPlot(plot, whole),
  };
}
