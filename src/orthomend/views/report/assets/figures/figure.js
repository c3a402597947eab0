// What all figures share: text, marks, and the two ways to show one, on the page and as a file.
//
// A figure has a `title`, a `file` name, a `legend` of [mark, text] pairs, a `caption`, and `draw(whole)`,
// which returns a `width`, a `height` and SVG `parts`. With `whole`, for a file or print, no name is cut.
// Styles are attributes, which every editor reads. The colours are Okabe and Ito's.

const INK = "#1d2730";
const SOFT = "#56646f";
const PALE = "#dde3e8";
const GREY = "#b4c0ca";
const BLUE = "#0072b2";
const RED = "#c24f00";
const GREEN = "#007f5c";
const ORANGE = "#e69f00";
const HIGHLIGHT = "#fff0a8";
const FONT = "Arial, Helvetica, sans-serif";
const FONT_SIZE = 12;
const SLACK = 1.18; // in a file, since another program may draw a wider font

const slackFor = (whole) => (whole ? SLACK : 1.02);

const PEN = html("canvas").getContext("2d");

function textWidth(content, size = FONT_SIZE, bold = false) {
  PEN.font = `${bold ? "bold " : ""}${size}px ${FONT}`;
  return PEN.measureText(content).width;
}

/** The room that the longest of some texts needs. */
function roomFor(texts, whole, size = FONT_SIZE) {
  return Math.ceil(largest(texts.map((content) => textWidth(content, size))) * slackFor(whole));
}

const tidy = (value) => Math.round(10 * value) / 10;
const tooltip = (content) => svg("title", {}, content);
const text = (x, y, content, style = {}) => svg("text", { x: tidy(x), y: tidy(y), ...style }, content);
const line = (d, stroke = SOFT, style = {}) => svg("path", { d, stroke, fill: "none", ...style });
const moved = (x, y, ...parts) => svg("g", { transform: `translate(${tidy(x)} ${tidy(y)})` }, parts);
const END = { "text-anchor": "end" };
const MIDDLE = { "text-anchor": "middle" };
const BOLD = { "font-weight": "bold" };
const DASHED = { "stroke-dasharray": "3 3" };

function box(x, y, width, height, fill, style = {}) {
  return svg("rect", { x: tidy(x), y: tidy(y), width: tidy(width), height: tidy(height), fill, ...style });
}

/** An unseen area that takes clicks for its link or button. Files leave it out. */
const target = (x, y, width, height) => box(x, y, width, height, "transparent", { class: "target" });

/** Text that reads upwards from a point. */
function upright(x, y, content, style = {}) {
  return svg("text", { transform: `translate(${tidy(x + 4)} ${tidy(y)}) rotate(-90)`, ...style }, content);
}

function svgButton(key, label, act, ...parts) {
  const onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    act();
  };
  return svg(
    "g",
    { role: "button", tabindex: 0, "aria-label": label, "data-key": key, onclick: act, onkeydown },
    parts,
  );
}

// A mark is a function that draws it around a point.
const paint = (colour, solid) => ({ stroke: colour, fill: solid ? colour : "#fff" });
const dot =
  (colour, solid = true, r = 3.5) =>
  (x, y) =>
    svg("circle", { cx: tidy(x), cy: tidy(y), r, ...paint(colour, solid) });
const square =
  (colour, solid = true) =>
  (x, y) =>
    box(x - 3.5, y - 3.5, 7, 7, "", paint(colour, solid));
const diamond =
  (colour, solid = true) =>
  (x, y) =>
    svg("path", { d: `M${tidy(x - 5)} ${y}l5 -5l5 5l-5 5z`, ...paint(colour, solid) });
const wedge = (x, y) => svg("path", { d: `M${tidy(x - 6)} ${y}l13 -4.5v9z`, fill: GREY, stroke: SOFT });
const stroke = (colour, style) => (x, y) => line(`M${x - 8} ${y}h16`, colour, { "stroke-width": 2, ...style });
const swatch = (colour) => (x, y) => box(x - 6, y - 6, 12, 12, colour);
const sample = (content, fill) => (x, y) => text(x, y + 3.5, content, { ...MIDDLE, fill, "font-size": 10 });

/** Returns 1, 2 or 5 times a power of ten: the largest that is no more than a limit. */
function roundBelow(limit) {
  const unit = 10 ** Math.floor(Math.log10(limit));
  return Number(([5, 2, 1].find((factor) => factor * unit <= limit) * unit).toPrecision(1));
}

/** A bar of a round number of units, at most `room` long, with its text on the right. */
function scaleBar(pixelsPerUnit, room, textOf, whole) {
  const units = roundBelow(room / pixelsPerUnit);
  const length = tidy(units * pixelsPerUnit);
  const parts = svg(
    "g",
    { class: "scale" },
    line(`M0 -3v6m0 -3h${length}m0 -3v6`, INK),
    text(length + 6, 4, textOf(units), { fill: SOFT }),
  );
  return { parts, width: length + 6 + roomFor([textOf(units)], whole) };
}

function drawing({ width, height, parts }, label) {
  const size = { width: Math.ceil(width), height: Math.ceil(height) };
  const style = { "font-family": FONT, "font-size": FONT_SIZE, fill: INK };
  return svg(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}`, ...style, role: "group", "aria-label": label },
    parts,
  );
}

function wrapped(content, width, size, bold) {
  const lines = [];
  for (const word of content.split(" ").filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && SLACK * textWidth(longer, size, bold) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** Returns a figure as it stands alone: under its title, and above its legend and caption. */
function framed({ title, legend = [], caption = "", draw }) {
  const margin = 16;
  const body = draw(true);
  const keyWidths = legend.map(([, meaning]) => 26 + roomFor([meaning], true));
  const longestWord = largest(`${title} ${caption}`.split(" ").map((word) => SLACK * textWidth(word, 15, true)));
  const width = largest([body.width, 480, longestWord, ...keyWidths]);
  const parts = [];
  let y = 0;
  for (const part of wrapped(title, width, 15, true)) {
    parts.push(text(0, y + 14, part, { ...BOLD, "font-size": 15 }));
    y += 20;
  }
  parts.push(moved(0, y + 10, body.parts));
  y += body.height + 30;
  let x = 0;
  legend.forEach(([mark, meaning], i) => {
    if (x + keyWidths[i] > width) {
      x = 0;
      y += 19;
    }
    parts.push(svg("g", { class: "key" }, mark(x + 11, y), text(x + 26, y + 4, meaning)));
    x += keyWidths[i] + 6;
  });
  y += legend.length ? 24 : 0;
  for (const part of wrapped(caption, width, 11)) {
    parts.push(text(0, y, part, { fill: SOFT, "font-size": 11 }));
    y += 15;
  }
  const size = { width: Math.ceil(width + 2 * margin), height: Math.ceil(y + margin + 4) };
  return drawing(
    { ...size, parts: [tooltip(title), box(0, 0, size.width, size.height, "#fff"), moved(margin, margin, parts)] },
    title,
  );
}

/** Takes the links and buttons out of a drawing, and leaves what they show. */
function withoutControls(root) {
  for (const area of root.querySelectorAll(".target")) area.remove();
  for (const control of root.querySelectorAll("a, [role=button]"))
    control.replaceWith(svg("g", {}, [...control.childNodes]));
  return root;
}

function saveButton(figure, label = "Save as SVG") {
  return button(label, () => {
    const root = withoutControls(framed(figure));
    // Without this, librsvg and others drop the spaces between the colours of a label.
    root.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
    const xml = new XMLSerializer().serializeToString(root);
    const legal = xml.replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, "\ufffd");
    saveFile(`${figure.file}.svg`, "image/svg+xml", `<?xml version="1.0" encoding="UTF-8"?>\n${legal}\n`);
  });
}

/** Shows a figure with its legend and caption. `content` may stand in for its drawing. */
function shown(figure, content = html("div", { class: "scroll" }, drawing(figure.draw(false), figure.title))) {
  const key = ([mark, meaning]) => html("span", {}, drawing({ width: 24, height: 16, parts: mark(12, 8) }), meaning);
  const legend = html("div", { class: "legend" }, (figure.legend ?? []).map(key));
  const caption = figure.caption && html("p", { class: "soft" }, figure.caption);
  const onPaper = Object.assign(html("div", { class: "on-paper" }), { figure });
  return [html("div", { class: "on-screen" }, legend, content, caption), onPaper];
}

/** In print, each figure is its file's drawing, shrunk to the paper. */
function drawForPaper() {
  for (const place of document.querySelectorAll(".on-paper:empty")) place.append(withoutControls(framed(place.figure)));
}

/** The width that a section of the page has for a figure. */
const pageWidth = () => Math.min(document.documentElement.clientWidth, 1240) - (IS_NARROW ? 36 : 84);
