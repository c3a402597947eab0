// The order of the genes on their genomes.

const hasTrack = (tip) => OVERVIEW.byContiguity.includes(tip.row);

/** A tip's genes that have a position, by contig and start, as columns. A slot is a row of those. */
const loadTrack = remembered(async (tip) => {
  const first = OVERVIEW.firstSlot[tip.row];
  const count = OVERVIEW.firstSlot[tip.row + 1] - first;
  const names = ["gene", "contig", "start", "bases", "forward"];
  const columns = await Promise.all(names.map((name) => TABLES.slots.numbers(name, first, count)));
  const track = Object.fromEntries(names.map((name, i) => [name, columns[i]]));
  const contigs = await TABLES.contigs.records(distinct(track.contig));
  const contigNames = new Map(contigs.map(({ row, name }) => [row, name]));
  return { ...track, tip, count, contigName: (slot) => contigNames.get(track.contig[slot]) };
});

/** Returns the `track` and `slot` of a gene, if it has a position. */
async function placeOf(gene) {
  if (!hasTrack(tipOf(gene))) return undefined;
  const track = await loadTrack(tipOf(gene));
  const slot = track.gene.indexOf(gene.row);
  return slot < 0 ? undefined : { track, slot };
}

/** Says where a run of slots lies. A bare number is no name for a reader. */
function stretchText(track, first, last = first) {
  const end = track.start[last] + track.bases[last] - 1;
  return `${track.contigName(first).replace(/^\w\w?$/, "contig $&")}: ${number(track.start[first])}–${number(end)}`;
}

const MOST_RELATED_DOTS = 400; // in one family; more would only grey the plot

/**
 * Returns the pairs of slots of two tracks that are `related`, in one family, and those of them that
 * are `strong`: orthologs, or within one genome, copies that were duplicated with their neighbours.
 */
async function pairsOfTracks(across, down) {
  const [children, events, leaves, firstNodes] = await Promise.all([
    TABLES.treeNodes.numbers("children"),
    TABLES.treeNodes.numbers("event"),
    TABLES.leaves.numbers("gene"),
    TABLES.families.numbers("firstNode"),
  ]);
  const [columnOf, rowOf] = [across, down].map((track) => {
    const slots = new Int32Array(TABLES.genes.count).fill(-1);
    track.gene.forEach((gene, slot) => {
      slots[gene] = slot;
    });
    return slots;
  });
  const pairs = { strong: [], related: [] };

  // From the last node to the first, `below` has the slots under each subtree that awaits its parent.
  let leaf = leaves.length;
  let node = children.length;
  for (const root of firstNodes.reverse()) {
    const below = [];
    const related = [];
    while (node > root) {
      node--;
      if (children[node]) {
        let own = below.pop();
        const found = events[node] === SPECIATION && across !== down ? pairs.strong : related;
        for (let i = 1; i < children[node]; i++) own = meet(own, below.pop(), found, found === related);
        below.push(own);
      } else {
        const gene = leaves[--leaf];
        const [x, y] = [columnOf[gene], rowOf[gene]];
        below.push(x < 0 && y < 0 ? null : { xs: x < 0 ? [] : [x], ys: y < 0 ? [] : [y] });
      }
    }
    if (related.length <= MOST_RELATED_DOTS) pairs.related.push(...related);
  }

  for (const { a, b } of across === down ? await TABLES.copies.run(0, TABLES.copies.count) : []) {
    if (columnOf[a] >= 0 && columnOf[b] >= 0) pairs.strong.push([columnOf[a], columnOf[b]], [columnOf[b], columnOf[a]]);
  }
  return pairs;
}

/** Adds the pairs across two subtrees to `found`, and returns the slots of both. Either may be null. */
function meet(one, other, found, isLimited) {
  if (!one || !other) return one ?? other;
  for (const [xs, ys] of [
    [one.xs, other.ys],
    [other.xs, one.ys],
  ]) {
    for (const x of xs) {
      if (isLimited && found.length > MOST_RELATED_DOTS) break;
      for (const y of ys) found.push([x, y]);
    }
  }
  return { xs: one.xs.concat(other.xs), ys: one.ys.concat(other.ys) };
}
