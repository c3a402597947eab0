// The page of a dot plot. Its address has the two species, and as x and y the genes in view, such as 101-350.

const FEWEST_IN_VIEW = 10; // genes
const POINTER_REACH = 7; // pixels

/** Returns the range of an axis nearest to one that may be too small or stick out. */
function fitted({ track }, from, to) {
  const size = Math.min(Math.max(Math.round(to - from), FEWEST_IN_VIEW), track.count);
  const start = Math.min(Math.max(Math.round((from + to - size) / 2), 0), track.count - size);
  return size < track.count ? rangeText(start, start + size) : "";
}

function narrowedTo(axis, range = "") {
  const [first, last] = range.split("-").map(Math.floor);
  return first >= 1 && first <= last && last <= axis.track.count ? { ...axis, from: first - 1, to: last } : axis;
}

const plotOf = rememberedOnce(loadDotPlot);

/** Dragging over the plot zooms in, pointing at a dot names its genes, and a click opens the one across. */
function followPointer({ axes, dots }, { area, side }, pointed) {
  const frame = box(0, 0, 0, 0, BLUE, { opacity: 0.2, "pointer-events": "none" });
  const all = Object.values(dots)
    .flat()
    .filter(([x, y]) => inView(axes[0], x) && inView(axes[1], y));
  const placeAt = (pixel, i) => axes[i].from + (pixel / side) * (axes[i].to - axes[i].from);
  let start;
  area.after(frame);

  function pointOf(event) {
    const { left, top } = area.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top].map((pixel) => Math.min(Math.max(pixel, 0), side));
  }

  async function genesAt(point) {
    const [x, y] = point.map(placeAt);
    const [across, down] = axes.map(({ from, to }) => side / (to - from));
    const distance = (own) => Math.hypot((own[0] + 0.5 - x) * across, (own[1] + 0.5 - y) * down);
    const [nearest] = all.filter((own) => distance(own) < POINTER_REACH).sort((a, b) => distance(a) - distance(b));
    return TABLES.genes.records((nearest ?? []).map((place, i) => axes[i].track.gene[axes[i].slotAt[place]]));
  }

  area.onpointerdown = (event) => {
    start = pointOf(event);
    area.setPointerCapture(event.pointerId);
  };
  area.onpointercancel = () => {
    start = undefined;
  };
  area.onpointermove = async (event) => {
    const [x, y] = pointOf(event);
    if (start) {
      filled(
        frame,
        {
          x: Math.min(x, start[0]),
          y: Math.min(y, start[1]),
          width: Math.abs(x - start[0]),
          height: Math.abs(y - start[1]),
        },
        [],
      );
    } else {
      const genes = await genesAt([x, y]);
      if (genes.length)
        redraw(
          pointed,
          genes.map((gene) => html("div", {}, link(geneAddress(gene), geneTitle(gene)))),
        );
    }
  };
  area.onpointerup = async (event) => {
    const [from, to] = [start, pointOf(event)];
    start = undefined;
    filled(frame, { width: 0 }, []);
    if (!from) return;
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) > POINTER_REACH) {
      const [x, y] = axes.map((axis, i) =>
        fitted(axis, placeAt(Math.min(from[i], to[i]), i), placeAt(Math.max(from[i], to[i]), i)),
      );
      go(addressWith({ x, y }));
    } else {
      const [gene] = await genesAt(to);
      if (gene) go(geneAddress(gene));
    }
  };
}

function axisMenus(axis, label, rangeKey) {
  const key = label.toLowerCase();
  const species = ROOT.tips.filter(hasTrack).map((own) => [own.name, own.short]);
  const contigs = axis.contigs.map(({ name, from, to }) => [rangeText(from, to), cut(name, 30)]);
  const now = isZoomed(axis) ? rangeText(axis.from, axis.to) : "";
  const other = now && !contigs.some(([range]) => range === now) ? [[now, `genes ${now}`]] : [];
  return tools(
    menu(key, label, species, axis.track.tip.name, (name) => go(addressWith({ [key]: name, x: "", y: "" }))),
    menu(`${key}-contig`, "contig", [["", "all"], ...other, ...contigs], now, (range) =>
      go(addressWith({ [rangeKey]: range })),
    ),
  );
}

async function dotPlotPage(options) {
  const best = OVERVIEW.byContiguity.map((row) => TIPS[row]);
  const chosen = [options.across ?? best[0]?.name, options.down ?? (best[1] ?? best[0])?.name];
  const [across, down] = chosen.map((name) => best.find((tip) => tip === branchNamed(name)));
  if (!across || !down)
    return faultPage(`This run has no gene positions for ${chosen[across ? 1 : 0] ?? "any species"}.`);
  const loaded = await plotOf(across, down);
  const axes = [narrowedTo(loaded.axes[0], options.x), narrowedTo(loaded.axes[1], options.y)];
  const plot = { ...loaded, axes };

  const figure = dotPlotFigure(plot);
  const drawn = figure.draw(false);
  const pointed = html(
    "div",
    { class: "pointed soft" },
    "Drag a box or click a contig's name to zoom in. Point at a dot for its genes, or click it.",
  );
  followPointer(plot, drawn, pointed);
  const zoom = (factor) => () => {
    const [x, y] = axes.map((axis) => {
      const margin = ((factor - 1) * (axis.to - axis.from)) / 2;
      return fitted(axis, axis.from - margin, axis.to + margin);
    });
    go(addressWith({ x, y }));
  };
  const isPart = axes.some(isZoomed);
  const content = section(
    "dotplot",
    figure.title,
    terms("Orthologs", "A family"),
    axisMenus(axes[0], "Across", "x"),
    axisMenus(axes[1], "Down", "y"),
    tools(
      saveButton(figure),
      button("Zoom in", zoom(0.5)),
      button("Zoom out", zoom(2), isPart),
      button("Whole genomes", zoom(1e9), isPart),
    ),
    shown(figure, [pointed, html("div", { class: "scroll whole" }, drawing(drawn, figure.title))]),
  );
  return { title: figure.title, content: [pageHeading("Dot plots"), content], staysPut: true };
}
