"use strict";
// Elements are made here and nowhere else, and strings become text nodes, never markup.

const SVG_TAGS = new Set(["svg", "path", "rect", "circle", "text", "tspan", "title"]);
const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en-US");
const counted = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
const NARROW = innerWidth < 700;
const cut = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const shortened = (name) => cut(name, NARROW ? 15 : 28); // for species; a title has the whole name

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

const overview = JSON.parse(byId("overview-data").textContent);
