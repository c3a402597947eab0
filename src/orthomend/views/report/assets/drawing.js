"use strict";
// Elements are made here and nowhere else, and strings become text nodes, never markup.

const SVG_TAGS = new Set(["svg", "path", "rect", "circle", "text", "tspan", "title", "g", "image", "style"]);
const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en-US");
const counted = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
const NARROW = innerWidth < 700;
const cut = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const groupName = (index) => `OG${String(index).padStart(7, "0")}`;
const familyName = (index) => `F${String(index + 1).padStart(6, "0")}`;

// Cuts each long name where that keeps it apart from the name most like it.
function shortNames(names, most) {
  const sorted = [...names].sort(), shared = new Map(), taken = new Set();
  sorted.slice(1).forEach((name, i) => {
    let same = 0;
    while (same < name.length && name[same] === sorted[i][same]) same++;
    for (const own of [name, sorted[i]]) shared.set(own, Math.max(shared.get(own) ?? 0, same));
  });
  return names.map((name, i) => {
    const same = shared.get(name) ?? 0, head = Math.floor(most / 3), room = most - head - 1;
    const from = Math.min(name.length - room, same - Math.floor(room / 3));
    let short = name.length > most && same > most - 8 && from > head
      ? `${name.slice(0, head)}…${cut(name.slice(from), room)}` : cut(name, most);
    if (taken.has(short)) short += ` #${i + 1}`;
    taken.add(short);
    return short;
  });
}

function make(tag, attributes, ...children) {
  const element = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) element.append(child);
  return element;
}

function widest(texts) {
  const pen = make("canvas", {}).getContext("2d");
  pen.font = "bold 12px system-ui, sans-serif";
  return texts.reduce((most, text) => Math.max(most, pen.measureText(text).width), 0);
}

// Lays out a tree whose nodes come children first. Without lengths, the leaves line up.
function layOut(children, lengths, width, step) {
  const root = children.length - 1, order = [], visit = [], todo = [root], x = [], y = [];
  while (todo.length) {
    const node = todo.pop();
    visit.push(node);
    if (!children[node].length) y[node] = (order.push(node) - 0.5) * step;
    for (const child of [...children[node]].reverse()) todo.push(child);
  }
  for (const node of [...visit].reverse()) {
    const below = children[node];
    if (below.length) y[node] = (y[below[0]] + y[below.at(-1)]) / 2;
    x[node] = below.reduce((least, child) => Math.min(least, x[child] - 1), 0);
  }
  const left = x[root];
  let span = -left || 1;
  // The second round stretches the shortest branches, or their nodes would hide each other.
  for (const share of lengths ? [0, Math.min(10 / width, 0.5 / span)] : []) {
    for (const node of visit) {
      for (const child of children[node]) x[child] = x[node] + Math.max(lengths[child], share * span);
    }
    span = order.reduce((most, leaf) => Math.max(most, x[leaf] - left), 0) || 1;
  }
  for (const node of visit) x[node] = 30 + ((x[node] - left) / span) * (width - 30);
  let path = `M2 ${y[root]}H${x[root]}`;
  for (const node of visit) {
    for (const child of children[node]) path += `M${x[node]} ${y[node]}V${y[child]}H${x[child]}`;
  }
  return { order, visit, x, y, path };
}

function drawing(width, height, label, ...children) {
  return make("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, ...children);
}

const upright = (x, y, text) => make("text", { transform: `translate(${x + 4} ${y}) rotate(-90)` }, text);

const button = (text, onclick) => Object.assign(make("button", { type: "button" }, text), { onclick });

// A button that saves what draw() returns, with the page's rules for SVG as attributes, which all editors read.
function saver(name, draw) {
  const save = button("Save as SVG", () => {
    const svg = draw();
    const rules = [...document.styleSheets[0].cssRules].filter((rule) => rule.selectorText?.startsWith("svg "));
    for (const rule of rules) {
      for (const element of svg.querySelectorAll(rule.selectorText)) {
        for (const key of ["fill", "stroke", "stroke-width", "font-family", "font-size", "font-weight"]) {
          const value = rule.style.getPropertyValue(key);
          if (value && value !== "normal") element.setAttribute(key, value.replace("system-ui, ", ""));
        }
      }
    }
    svg.prepend(make("rect", { width: "100%", height: "100%", fill: "#fff" }));
    const href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
    make("a", { href, download: `${name}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
  return Object.assign(save, { className: "save" });
}

// Puts a figure into its section. draw(names) is given short names for the page, and whole ones for the file.
function figure(id, draw, drawForFile = draw) {
  byId(id).append(draw(SHORT));
  if (byId(id).querySelector("svg, canvas, table")) byId(id).parentNode.prepend(saver(id, () => drawForFile(SPECIES)));
}

const overview = JSON.parse(byId("overview-data").textContent);
const SPECIES = overview.names.slice(0, overview.genes.length), SHORT = shortNames(SPECIES, NARROW ? 16 : 36);
const TREE_ORDER = layOut(overview.children, null, 100, 1).order;
