// Gene trees, and what they say of two genes. A tree is a list of nodes, each before its children.

const [SPECIATION, DUPLICATION, TRANSFER, ORIGIN, LOSS] = [1, 2, 3, 4, 5];
const JOIN_OF_PIECES = 5; // the note on a node that is no event
const EVENT_NAMES = ["leaf", "speciation", "duplication", "transfer", "origin", "loss"];
const NODE_NOTES = [
  "",
  "its sides share no species",
  "one side is a gene fragment",
  "older than the species",
  "only weak hits link its sides",
];
const ESTIMATED = 1 << 10;
const ORTHOLOGS = 1 << 11;

/** Links the records of nodes, which have their numbers of `children`, and gives each leaf its gene. */
function linkedTree(nodes, genes) {
  const waiting = [];
  let leaves = 0;
  nodes.forEach((node, index) => {
    const count = node.children;
    node.index = index;
    node.children = [];
    node.parent = waiting.pop();
    node.parent?.children.push(node);
    node.support /= 100;
    if (!count) node.gene = genes[leaves++];
    for (let i = 0; i < count; i++) waiting.push(node);
  });
  return nodes;
}

async function loadFamily(row) {
  const family = await TABLES.families.record(row);
  const [nodes, members, calls] = await Promise.all([
    TABLES.treeNodes.run(family.firstNode, family.nodes),
    TABLES.leaves.numbers("gene", family.firstLeaf, family.genes).then((rows) => TABLES.genes.records(rows)),
    TABLES.pairs.numbers("call", family.firstPair, (family.modules * (family.modules - 1)) / 2),
  ]);
  for (const node of nodes) node.length = node.length < 0 ? null : node.length / 10000;
  return { ...family, name: familyName(row), members, calls, tree: linkedTree(nodes, members) };
}

/** Returns the `support` of two genes of a family and of two species, and the `edit` of the pair, if any. */
function callOn(family, a, b) {
  if (a.module === b.module) return { support: 1, twins: true };
  const low = Math.min(a.module, b.module);
  const high = Math.max(a.module, b.module);
  const call = family.calls[(low * (2 * family.modules - low - 3)) / 2 + high - 1];
  return { support: call ? (call % ESTIMATED) / 1000 : undefined, edit: editIn(call) };
}

function editIn(call) {
  const state = call - (call % ESTIMATED);
  if (state === ORTHOLOGS) return "added";
  return state === ESTIMATED ? "removed" : undefined;
}

/** Returns a node and all below it, each before its children. `below` may hide some. */
function descendants(top, below = (node) => node.children) {
  const found = [];
  const waiting = [top];
  while (waiting.length) {
    const node = waiting.pop();
    found.push(node);
    for (const child of [...below(node)].reverse()) waiting.push(child);
  }
  return found;
}

const genesBelow = (top) => descendants(top).flatMap((node) => node.gene ?? []);

/** Returns each other `gene` of a tree with the `node` where it meets this one, the nearest first. */
function meetings(tree, gene) {
  const found = [];
  for (let own = tree.find((node) => node.gene?.row === gene.row); own.parent; own = own.parent) {
    for (const other of own.parent.children.filter((child) => child !== own).flatMap(genesBelow)) {
      found.push({ gene: other, node: own.parent });
    }
  }
  return found;
}

/** Names the relation of two genes that meet at a node. */
function relationAt(node, a, b) {
  if (arePieces(a, b)) return "piece";
  if (node.event === SPECIATION) return speciesOf(a) === speciesOf(b) ? "homeolog" : "ortholog";
  return { [DUPLICATION]: "paralog", [TRANSFER]: "xenolog", [ORIGIN]: "separate origin" }[node.event];
}

/** Returns, by each gene's row, how many orthologs it has in one species. */
function orthologCounts(tree, species) {
  const inside = tree.map((node) => (node.gene && speciesOf(node.gene) === species && isCounted(node.gene) ? 1 : 0));
  for (const node of tree.slice(1).reverse()) inside[node.parent.index] += inside[node.index];
  const outside = [0];
  const counts = new Map();
  for (const { index, parent, gene } of tree.slice(1)) {
    const across = parent.event === SPECIATION ? inside[parent.index] - inside[index] : 0;
    outside[index] = outside[parent.index] + across;
    if (gene) counts.set(gene.row, outside[index]);
  }
  return counts;
}

/** Names a node's event with its place, in the words of `orthomend explain`. */
function placedEvent({ event, branch, recipient, note }) {
  if (note === JOIN_OF_PIECES) return PIECES_JOINED;
  if (branch < 0) return EVENT_NAMES[event];
  if (event === TRANSFER) return `transfer from ${BRANCHES[branch].label} to ${BRANCHES[recipient].label}`;
  return `${EVENT_NAMES[event]} in ${BRANCHES[branch].label}`;
}

const noteOn = (node) => (node.event === DUPLICATION && NODE_NOTES[node.note]) || "";
