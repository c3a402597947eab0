// Elements and small pieces of text. Strings become text nodes here, and never markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element[name] = value;
    else if (value !== undefined && value !== false) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child) element.append(child);
  }
  return element;
}

/** Makes an element. A function is a handler. Children may be nested lists; false ones are skipped. */
function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const byId = (id) => document.getElementById(id);
const link = (href, ...children) => html("a", { href }, children);
const paragraph = (...children) => html("p", {}, children);
const tools = (...children) => html("div", { class: "tools" }, children);

function button(label, onclick, enabled = true) {
  return html("button", { type: "button", onclick, disabled: !enabled && "" }, label);
}

function section(id, heading, ...children) {
  return html("section", { id }, html("h2", { tabindex: -1 }, heading), children);
}

/** A labelled menu of [value, text] choices. */
function menu(id, label, choices, chosen, onchoice) {
  const options = choices.map(([value, text]) => html("option", { value, selected: value === chosen && "" }, text));
  return html(
    "label",
    {},
    `${label} `,
    html("select", { id, onchange: (event) => onchoice(event.target.value) }, options),
  );
}

/** Redraws a part of the page. A control in it that had the focus gets it back. */
function redraw(part, ...children) {
  const focused = part.contains(document.activeElement) && document.activeElement;
  const nameOf = (control) => control.dataset.key ?? control.textContent;
  part.replaceChildren();
  filled(part, {}, children);
  const controls = focused ? [...part.querySelectorAll("button:enabled, [role=button]")] : [];
  (controls.find((control) => nameOf(control) === nameOf(focused)) ?? controls[0])?.focus({ preventScroll: true });
}

/** Work that needs its elements to be on the page, such as scrolling them. start.js does it. */
const whenShown = [];

const THOUSANDS = new Intl.NumberFormat("en-US");
const number = (value) => THOUSANDS.format(value);
const counted = (value, noun, plural = `${noun}s`) => `${number(value)} ${value === 1 ? noun : plural}`;
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const cut = (text, most) => (text.length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);
const cutInside = (text, most) =>
  text.length > most ? cut(text, most >> 1) + [...text].slice(-most >> 1).join("") : text;
const words = (...parts) => parts.filter(Boolean).join(" ");
const separated = (items, separator) => items.flatMap((item, i) => (i ? [separator, item] : [item]));
const naturally = new Intl.Collator("en", { numeric: true }).compare;

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const distinct = (values) => [...new Set(values)];

/** Returns a map from each key to its items. */
function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

/** Returns the values that occur, from the commonest down. */
function byFrequency(values) {
  const groups = grouped(values, (value) => value);
  return [...groups.keys()].sort((a, b) => groups.get(b).length - groups.get(a).length);
}

/** Wraps a function so that it runs once for each first argument. */
function remembered(compute) {
  const known = new Map();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key);
  };
}

/** Wraps a function so that it keeps its last answer, for when it is asked the same again. */
function rememberedOnce(compute) {
  let last;
  return (...given) => {
    if (!last?.given.every((value, i) => value === given[i])) last = { given, answer: compute(...given) };
    return last.answer;
  };
}
