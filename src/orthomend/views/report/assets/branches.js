// The species tree with gains and losses, and the events of one branch.

const MOST_TIPS = 30, MOST_EVENTS = 60, ROOT = overview.children.length - 1;
const PARENT = [];
overview.children.forEach((below, node) => below.forEach((child) => { PARENT[child] = node; }));
const KINDS = [[ORIGIN, "origins"], [DUPLICATION, "duplications"], [TRANSFER, "transfers in"], [LOSS, "losses"]];
const totalsOf = (branch) => overview.history.events.map((counts) => counts[branch]);
const gainView = { top: ROOT, all: false, chosen: -1 };

// The nodes under the view's top, children first. The largest clades are opened until there are enough tips.
function openedNodes() {
  const opened = new Set(), tips = [gainView.top];
  while (gainView.all || tips.length < MOST_TIPS) {
    const largest = tips.reduce((best, tip, i) => (CLADES[tip].length > CLADES[tips[best]].length ? i : best), 0);
    if (tips[largest] < SPECIES.length) break;
    opened.add(tips[largest]);
    tips.splice(largest, 1, ...overview.children[tips[largest]]);
  }
  const nodes = [...opened, ...tips].sort((a, b) => a - b), index = new Map(nodes.map((node, i) => [node, i]));
  return { nodes, children: nodes.map((node) => (opened.has(node) ? overview.children[node].map((child) => index.get(child)) : [])) };
}

function tipNote(branch, names) {
  const { genes, missing } = overview.history, count = counted(genes[branch], "gene");
  if (branch >= SPECIES.length) return `${count}; with ${names[CLADES[branch][0]]}`;
  return missing[branch] >= 0.1 ? `${count}, about ${Math.round(100 - 100 * missing[branch])}% complete` : count;
}

function drawGains(names, live = false) {
  const { nodes, children } = openedNodes(), { genes } = overview.history, depth = levels(children);
  const tips = nodes.filter((_, i) => !children[i].length), label = widest([`+${number(Math.max(...genes))}`]) + 2;
  const labels = widest(tips.map((tip) => `${cladeName(tip, names)}  ${tipNote(tip, names)}`)) + 10;
  const width = Math.max(Math.min(byId("gains").clientWidth - labels - label - 20, 150 * depth), (2 * label + 4) * depth) + 30;
  const { order, visit, x, y, path } = layOut(children, null, width, 34), left = [], shift = label - 22;
  const svg = make("g", { transform: `translate(${shift} 0)` }, make("path", { d: `M${2 - shift} ${y.at(-1)}H2${path}` }));
  left[nodes.length - 1] = 2 - shift;
  for (const i of visit) {
    const branch = nodes[i], totals = totalsOf(branch), lost = totals[3], gained = totals[0] + totals[1] + totals[2], inner = children[i].length > 0;
    for (const child of children[i]) left[child] = x[i];
    const end = { x: x[i] - 3, "text-anchor": "end" }, name = cladeName(branch, SPECIES);
    const title = `${name}: ${KINDS.map(([, noun], k) => `${number(totals[k])} ${noun}`).join(", ")}`;
    const part = make("g", {}, make("title", {}, title),
      make("text", { ...end, y: y[i] - 4, class: "gain" }, `+${number(gained)}`), make("text", { ...end, y: y[i] + 12, class: "loss" }, `−${number(lost)}`),
      inner ? [make("text", { x: x[i] + 4, y: y[i] - 2, class: "node" }, overview.names[branch]), make("text", { x: x[i] + 4, y: y[i] + 9, class: "node" }, number(genes[branch]))]
        : make("text", { x: x[i] + 6, y: y[i] + 4 }, `${cladeName(branch, names)} `, make("tspan", {}, tipNote(branch, names))));
    if (live) {
      if (branch === gainView.chosen) part.append(make("path", { d: `M${left[i]} ${y[i]}H${x[i]}`, class: "chosen" }));
      const from = inner ? Math.max(left[i], x[i] - label) : left[i] + (left[i] + 2 * label > x[i] ? label : 0);
      part.append(make("rect", { x: from, y: y[i] - 15, width: x[i] - from + (inner ? label : labels), height: 30, fill: "transparent" }));
      for (const [key, value] of Object.entries({ role: "button", tabindex: 0, "aria-label": title, "data-branch": overview.names[branch] })) part.setAttribute(key, value);
      part.onclick = () => showBranch(branch);
      part.onkeydown = (event) => event.key === "Enter" && showBranch(branch);
    }
    svg.append(part);
  }
  const whole = drawing(shift + width + labels, order.length * 34, "Gains and losses on the species tree", svg);
  if (live) whole.setAttribute("role", "group");
  return whole;
}

function showGains(changes = {}) {
  const { top, all } = Object.assign(gainView, changes), tools = [];
  if (top !== ROOT) tools.push(button("Whole tree", () => showGains({ top: ROOT })), button(`Up to ${overview.names[PARENT[top]]}`, () => showGains({ top: PARENT[top] })));
  if (CLADES[top].length > MOST_TIPS) tools.push(button(all ? "Fold the small clades" : `Show all ${number(CLADES[top].length)} species`, () => showGains({ all: !all })));
  byId("branch-tools").replaceChildren(...tools);
  byId("gains").replaceChildren(drawGains(SHORT, true));
}

function offerEvent([history, event]) {
  const home = homeName(history, event.lineage), name = home || (history.genes === 1 && history.ids[0]) || homologName(history.index);
  const notes = [event.kind === TRANSFER && `from ${branchName(event.donor, SHORT)}`, event.support < 0.95 && `support ${event.support}`].filter(Boolean);
  return offerHistory(history.index, withText(name, groupText(home || undefined) || history.text) + (notes.length ? ` (${notes.join("; ")})` : ""));
}

function eventList(found, total, most = MOST_EVENTS) {
  const list = make("div", { class: "tools" }, found.slice(0, most).map(offerEvent));
  if (found.length > most) list.append(button(`${number(found.length - most)} more`, () => list.replaceWith(eventList(found, total, 10 * most))));
  if (found.length < total) list.append(make("p", {}, `events.tsv has ${number(total - found.length)} more than this page holds.`));
  return list;
}

function showBranch(branch) {
  const totals = totalsOf(branch), found = [];
  for (const history of histories.values()) {
    if (history.rows.includes(branch)) for (const event of eventsOf(history)) if (event.branch === branch) found.push([history, event]);
  }
  found.sort((a, b) => b[1].support - a[1].support);
  const lists = KINDS.flatMap(([kind, noun], k) => (totals[k]
    ? [make("details", { open: "" }, make("summary", {}, `${noun}: ${number(totals[k])}`), eventList(found.filter(([, event]) => event.kind === kind), totals[k]))] : []));
  const species = branch < SPECIES.length ? [] : [make("p", {}, cut(CLADES[branch].map((own) => SHORT[own]).join(", "), 400), " ",
    branch !== gainView.top && MANY_SPECIES ? button("Open this clade", () => showGains({ top: branch })) : [])];
  byId("branch").replaceChildren(make("h3", {}, cladeName(branch, SPECIES)), ...species, ...(lists.length ? lists : [make("p", {}, "Nothing was gained or lost here.")]));
  showGains({ chosen: branch });
  byId("branch").firstChild.scrollIntoView({ block: "nearest" });
}

byId("gains").parentNode.prepend(saver("gains", () => drawGains(SPECIES)));
showGains();
