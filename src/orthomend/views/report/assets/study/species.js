// The species tree. A branch is numbered like the node below it: the tips first, the root last.
// A tip is a species, or one subgenome of a polyploid.

const IS_NARROW = innerWidth < 700;

/** Cuts each long name where that keeps it apart from the name most like it. */
function shortNames(names, most) {
  const sorted = [...names].sort();
  const shared = new Map();
  sorted.slice(1).forEach((name, i) => {
    let same = 0;
    while (same < name.length && name[same] === sorted[i][same]) same++;
    for (const own of [name, sorted[i]]) shared.set(own, Math.max(shared.get(own) ?? 0, same));
  });
  const head = Math.floor(most / 3);
  const room = most - head - 1;
  const taken = new Set();
  return names.map((name, i) => {
    const same = shared.get(name) ?? 0;
    const from = Math.min(name.length - room, same - Math.floor(room / 3));
    const differsLate = name.length > most && same > most - 8 && from > head;
    let short = differsLate ? `${name.slice(0, head)}…${cut(name.slice(from), room)}` : cut(name, most);
    if (taken.has(short)) short += ` #${i + 1}`;
    taken.add(short);
    return short;
  });
}

/** Turns an object of columns into a list of rows, each with its number as `row`. */
function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, row) =>
    Object.fromEntries([["row", row], ...names.map((name) => [name, columns[name][row]])]),
  );
}

/** Each has a `name` as in the tables, a `label` for readers, a `short` label, and the `tips` below it. */
const BRANCHES = rowsOf({ ...OVERVIEW.branches, totals: rowsOf(OVERVIEW.totals) });
const SPECIES = rowsOf(OVERVIEW.species);
const TIPS = rowsOf(OVERVIEW.tips).map((tip) =>
  Object.assign(BRANCHES[tip.row], tip, { species: SPECIES[tip.species] }),
);
const HAS_SUBGENOMES = TIPS.length > SPECIES.length;
const ROOT = BRANCHES.at(-1);

shortNames(OVERVIEW.tips.label, IS_NARROW ? 18 : 38).forEach((short, i) => {
  TIPS[i].short = short;
});
for (const branch of BRANCHES) {
  branch.children = branch.children.map((child) => Object.assign(BRANCHES[child], { parent: branch }));
  branch.tips = branch.children.length ? branch.children.flatMap((child) => child.tips) : [branch];
  branch.label ??= branch.name;
  branch.short ??= branch.name;
}
ROOT.tips.forEach((tip, rank) => {
  tip.rank = rank;
});

const branchNamed = (name) => BRANCHES.find((branch) => branch.name === name || branch.label === name);
const branchAddress = (branch) => addressOf("/branches", { branch: branch.name });
const branchLink = (branch) => html("a", { href: branchAddress(branch), title: speciesIn(branch, 10) }, branch.short);

/** A branch's label: whole for a file, and short on the page. */
const labelOf = (branch, whole) => (whole ? branch.label : branch.short);

const speciesAmong = (tips) => distinct(tips.map((tip) => tip.species));
const isSubgenome = (tip) => tip.name !== tip.species.name;
const SUBGENOMES_NOTE = HAS_SUBGENOMES && "Each subgenome of a polyploid counts as a species here.";

function cladeLabel(branch, whole) {
  return branch.children.length
    ? `${branch.name} (${number(speciesAmong(branch.tips).length)} species)`
    : labelOf(branch, whole);
}

/** Lists the first labels of some species or tips. */
function someOf(items, most) {
  const labels = items.slice(0, most).map(({ label }) => label);
  return labels.join(", ") + (items.length > most ? ` and ${number(items.length - most)} more` : "");
}

const speciesIn = (branch, most) => someOf(branch.tips, most);

/** The species that none of some genes is from, in the order of their tree. */
function speciesWithout(genes) {
  const present = new Set(genes.map(speciesOf));
  return speciesAmong(ROOT.tips).filter((species) => !present.has(species));
}
