// The history of a homolog group. Each event but a loss begins a lineage: one gene, handed down the species tree.

async function loadHistory(row) {
  const history = await TABLES.histories.record(row);
  const members = await TABLES.genes.run(history.firstGene, history.genes);
  return { ...history, name: historyName(row), members };
}

/** Returns a gene's `relation` to each other `gene` of its history, and the `node` where they meet. */
async function relativesOf(gene, history, family) {
  const tree = linkedTree(await TABLES.historyNodes.run(history.firstNode, history.nodes), history.members);
  const near = family ? meetings(family.tree, gene) : [];
  const far = meetings(tree, gene).filter((other) => !family || other.gene.family !== family.row);
  return [...near, ...far].map((other) => ({
    ...other,
    relation: relationAt(other.node, gene, other.gene),
  }));
}

/** Returns a history's events. Each has the `lineage` that it begins, or for a loss the one that it ends. */
async function eventsOf(history) {
  const events = await TABLES.events.run(history.firstEvent, history.events);
  let begun = 0;
  events.forEach((event, index) => {
    event.index = index;
    event.support /= 1000;
    event.lineage = event.event === LOSS ? event.host : begun++;
  });
  return events;
}

/**
 * Returns the history in full, with its losses, as one tree whose root only holds the origins together.
 * A node is a lineage on a `branch`. It has a `gene`, or what `happens` to it, or else is a speciation.
 * In a tip, it may instead join the pieces of a gene, or have no gene since a part of a fusion is all that is left.
 */
function unfolded(history, events) {
  const key = (lineage, branch) => lineage * BRANCHES.length + branch;
  const later = events.filter(({ event }) => event !== ORIGIN);
  const waiting = grouped(later, ({ event, host, donor, branch }) => key(host, event === TRANSFER ? donor : branch));
  const genes = grouped(history.members, (gene) => key(gene.lineage, gene.tip));
  const begin = ({ lineage, branch }) => ({ lineage, branch });
  const origins = events.filter(({ event }) => event === ORIGIN);
  const tops = origins.map((origin) => ({ ...begin(origin), happens: origin, children: [begin(origin)] }));
  const growing = tops.map((top) => top.children[0]);
  for (const node of growing) {
    const { lineage, branch } = node;
    node.happens = waiting.get(key(lineage, branch))?.shift();
    const own = genes.get(key(lineage, branch)) ?? [];
    if (!node.happens && own.length > 1) {
      node.children = own.map((gene) => ({ lineage, branch, gene, children: [] }));
      continue;
    }
    if (!node.happens) {
      node.gene = own[0];
      node.children = BRANCHES[branch].children.map((child) => ({ lineage, branch: child.row }));
    } else {
      node.children = node.happens.event === LOSS ? [] : [{ lineage, branch }, begin(node.happens)];
    }
    for (const child of node.children) growing.push(child);
  }
  return numbered({ children: tops });
}

/** Lists a tree from its root, and gives each node its `index` and `parent`. */
function numbered(root) {
  const tree = descendants(root);
  tree.forEach((node, index) => {
    node.index = index;
    for (const child of node.children) child.parent = node;
  });
  return tree;
}

function eventText({ event, branch, donor, support }) {
  const place = event === TRANSFER ? { branch: donor, recipient: branch } : { branch };
  return `${placedEvent({ event, ...place })}, support ${support.toFixed(3)}`;
}
