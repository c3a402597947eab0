// One homolog group's history. Each event but a loss begins a lineage: a gene that is handed down the species tree.

const [DUPLICATION, TRANSFER, ORIGIN, LOSS] = [2, 3, 4, 5];
const EVENT_NAMES = { [DUPLICATION]: "duplication", [TRANSFER]: "transfer", [ORIGIN]: "origin", [LOSS]: "loss" };
const EVENT_COLOURS = { [DUPLICATION]: "#d55e00", [TRANSFER]: "#009e73", [ORIGIN]: "#0072b2" };
const MOST_DRAWN = 1500, MANY_SPECIES = SPECIES.length > 30;
const homologName = (index) => `H${String(index + 1).padStart(6, "0")}`;
const branchName = (branch, names) => names[branch] ?? overview.names[branch];

// For each node of the species tree, the species below it.
const CLADES = [];
overview.children.forEach((below, node) => CLADES.push(below.length ? below.flatMap((child) => CLADES[child]) : [node]));
const cladeName = (branch, names) => (branch < SPECIES.length ? names[branch] : `${overview.names[branch]} (${number(CLADES[branch].length)} species)`);

// ``rows`` has five numbers for each event, ``homes`` each lineage's orthogroup and family, and ``ids`` go by lineage and species.
const histories = new Map(overview.history.groups.map(([index, text, genes, rows, homes, ids]) => [index, { index, text, genes, rows, homes, ids }]));
const historyOfFamily = new Map();
for (const history of histories.values()) for (const [, family] of twos(history.homes)) historyOfFamily.set(familyName(family), history.index);

function eventsOf({ rows }) {
  const events = [];
  for (let i = 0, begun = 0; i < rows.length; i += 5) {
    const [kind, branch, donor, host, percent] = rows.slice(i, i + 5);
    events.push({ kind, branch, donor, host, support: percent / 100, lineage: kind === LOSS ? host : begun++ });
  }
  return events;
}

// Returns a tree for each origin. A node is a gene, a loss, a speciation, or an event with the lineage that it begins.
function grow(history) {
  const events = eventsOf(history), waiting = new Map(), key = (lineage, branch) => `${lineage} ${branch}`;
  for (const event of events.filter(({ kind }) => kind !== ORIGIN)) {
    const at = key(event.host, event.kind === TRANSFER ? event.donor : event.branch);
    waiting.set(at, [...(waiting.get(at) ?? []), event]);
  }
  const start = (event) => ({ lineage: event.lineage, branch: event.branch, begun: event });
  const roots = events.filter(({ kind }) => kind === ORIGIN).map(start), nodes = [...roots];
  for (const node of nodes) {
    const { lineage, branch } = node;
    node.event = waiting.get(key(lineage, branch))?.shift();
    if (!node.event) node.below = overview.children[branch].map((child) => ({ lineage, branch: child }));
    else node.below = node.event.kind === LOSS ? [] : [{ lineage, branch }, start(node.event)];
    nodes.push(...node.below);
  }
  const genes = nodes.filter((node) => !node.event && !node.below.length).sort((a, b) => a.lineage - b.lineage || a.branch - b.branch);
  genes.forEach((gene, i) => { gene.id = history.ids[i]; });
  for (const node of nodes.reverse()) node.quiet = !node.event && node.below.every((child) => child.quiet);
  return { roots, events };
}

// Numbers the nodes to draw, children first. Among many species, a clade in which nothing happens is one row.
function flatten(root) {
  const nodes = [root], shown = (node) => (MANY_SPECIES && node.quiet ? [] : node.below);
  for (const node of nodes) nodes.push(...shown(node));
  nodes.reverse().forEach((node, i) => { node.number = i; });
  return { nodes, children: nodes.map((node) => shown(node).map((child) => child.number)) };
}

function homeName(history, lineage) {
  const group = history.homes[2 * lineage];
  return group < 0 ? "" : groupName(group);
}

function rowText(history, node, names) {
  const { event, branch, lineage, id } = node;
  if (event) return [`${event.support < 0.5 ? "perhaps lost" : "lost"} in ${cladeName(branch, names)}`, ""];
  const home = homeName(history, lineage);
  return id ? [cut(id, 60), [names[branch], home].filter(Boolean).join(" · ")] : [cladeName(branch, names), home];
}

function eventText({ kind, branch, donor, support }, names) {
  const where = kind === TRANSFER ? `from ${branchName(donor, names)} to` : "in";
  return `${EVENT_NAMES[kind]} ${where} ${branchName(branch, names)}, support ${support}`;
}

function mark(kind, x, y, sure, ...title) {
  const paint = { stroke: EVENT_COLOURS[kind], fill: sure ? EVENT_COLOURS[kind] : "#fff" }, box = { x: x - 4, y: y - 4, width: 8, height: 8 };
  if (kind === ORIGIN) return make("circle", { cx: x, cy: y, r: 4.5, ...paint }, title);
  return make("rect", { ...box, ...paint, ...(kind === TRANSFER ? { transform: `rotate(45 ${x} ${y})` } : {}) }, title);
}

function drawOrigin(history, { nodes, children }, width, names) {
  const { order, visit, x, y } = layOut(children, null, width, 16), root = nodes.at(-1), paths = { kept: `M8 ${y.at(-1)}H${x.at(-1)}`, lost: "", sent: "" };
  const marks = [], arrival = [];
  for (const node of visit) {
    for (const child of children[node]) {
      const { event, begun } = nodes[child], sent = begun?.kind === TRANSFER;
      paths[sent ? "sent" : event?.kind === LOSS ? "lost" : "kept"] += `M${x[node].toFixed(1)} ${y[node]}V${y[child]}H${x[child].toFixed(1)}`;
      if (sent) arrival[child] = begun;
    }
    if (arrival[node] && children[node].length) arrival[children[node][0]] ??= arrival[node];
    const { event } = nodes[node];
    if (event && event.kind !== LOSS) marks.push(mark(event.kind, x[node], y[node], event.support >= 0.5, make("title", {}, eventText(event, SPECIES))));
  }
  const texts = [], labels = order.map((row) => {
    const node = nodes[row], [first, second] = rowText(history, node, names), from = arrival[row];
    const note = from ? ` ◆ ${branchName(from.donor, names)} → ${branchName(from.branch, names)}` : "";
    texts.push(`${first}  ${second}${note}`);
    return make("text", { x: width + 6, y: y[row] + 4, class: node.event ? "lost" : "" }, `${first} `, make("tspan", {}, second), make("tspan", { class: "sent" }, note),
      make("title", {}, node.event ? eventText(node.event, SPECIES) : rowText(history, node, SPECIES).join(" ").trim()));
  });
  const heading = `origin in ${cladeName(root.branch, names)}`;
  const parts = [make("text", { x: 2, y: -4, class: "gain" }, heading), make("path", { d: paths.kept }),
    make("path", { d: paths.lost, class: "lost", "stroke-dasharray": "3 3" }), make("path", { d: paths.sent, class: "sent" }),
    mark(ORIGIN, 8, y.at(-1), root.begun.support >= 0.5, make("title", {}, eventText(root.begun, SPECIES))), ...marks, ...labels];
  return { parts, rows: order.length, right: Math.max(width + 10 + widest(texts), widest([heading]) + 4) };
}

function drawHistory(history, trees, names) {
  const depth = trees.reduce((most, { children }) => Math.max(most, levels(children)), 0);
  const width = Math.min(Math.max(30 + 14 * depth, NARROW ? 110 : 300), 700), parts = [];
  let top = 44, right = 480;
  [[ORIGIN, 0], [DUPLICATION, 66], [TRANSFER, 164]].forEach(([kind, at]) => parts.push(mark(kind, at + 8, 10, true), make("text", { x: at + 17, y: 14 }, EVENT_NAMES[kind])));
  parts.push(make("path", { d: "M248 10h21", class: "lost", "stroke-dasharray": "3 3" }), make("text", { x: 274, y: 14 }, "loss"),
    make("text", { x: 318, y: 14, class: "soft" }, "open: support under 0.5"));
  for (const tree of trees) {
    const drawn = drawOrigin(history, tree, width, names);
    parts.push(make("g", { transform: `translate(0 ${top})` }, drawn.parts));
    [top, right] = [top + 16 * drawn.rows + 24, Math.max(right, drawn.right)];
  }
  return drawing(right, top - 20, `History of ${homologName(history.index)}`, parts);
}

function levels(children) {
  const height = [];
  for (const below of children) height.push(below.reduce((most, child) => Math.max(most, height[child] + 1), 0));
  return height.at(-1);
}

function showHistory(history, whole = false) {
  const { roots, events } = grow(history), trees = roots.map(flatten), name = homologName(history.index);
  const total = (kind) => events.filter((event) => event.kind === kind).length, losses = total(LOSS);
  const facts = `${counted(history.genes, "gene")}, with ${[ORIGIN, DUPLICATION, TRANSFER].map((kind) => counted(total(kind), EVENT_NAMES[kind])).join(", ")}`
    + ` and ${number(losses)} ${losses === 1 ? "loss" : "losses"}.${MANY_SPECIES ? " A clade in which nothing happens is one row." : ""}`;
  const own = [...new Set(twos(history.homes).map(([, family]) => familyName(family)))].sort().filter((family) => held.has(family));
  const links = own.slice(0, MOST_MATCHES).map((family) => offer(held.get(family)));
  const rows = trees.reduce((sum, { children }) => sum + children.filter((below) => !below.length).length, 0);
  const view = whole || rows <= MOST_DRAWN ? drawHistory(history, trees, SHORT) : button(`Draw its ${number(rows)} rows`, () => showHistory(history, true));
  byId("history").replaceChildren(saver(name, () => drawHistory(history, trees, SPECIES)), make("h3", {}, withText(name, history.text)), make("p", {}, facts),
    make("div", { class: "tools" }, links), make("div", { class: "scroll" }, view));
}

function offerHistory(index, label = withText(homologName(index), histories.get(index)?.text)) {
  if (!histories.has(index)) return make("p", {}, `${homologName(index)} is not on this page. Try: orthomend tree DIR ${homologName(index)}`);
  return button(label, () => {
    showHistory(histories.get(index));
    byId("history").scrollIntoView({ block: "nearest" });
  });
}

function historyLink({ name }) {
  const index = historyOfFamily.get(name);
  return index === undefined ? [] : [" ", offerHistory(index, `History of ${homologName(index)}`)];
}

// The first one shown is small enough to take in, and has as many kinds of event as there are.
function showFirstHistory() {
  const worth = ({ rows }) => (rows.length > 60 ? 0 : new Set(rows.filter((_, i) => i % 5 === 0)).size);
  const small = [...histories.values()].filter(({ genes }) => genes <= Math.max(2 * SPECIES.length, 20));
  const first = small.reduce((best, history) => (worth(history) > worth(best) ? history : best), small[0] ?? [...histories.values()].at(-1));
  if (first) showHistory(first);
  else byId("history").append(make("p", {}, "No history fits on this page. Try: orthomend tree DIR H000001"));
}
