// Genes and groups: their names, addresses and links. A gene is a record of the table of genes.

const GROUP_NAME = /^(F|H|OG)(\d{6,})$/i;
const idNumber = (kind, row) => OVERVIEW.ids?.[kind][row] ?? row;
const familyName = (row) => `F${String(idNumber("families", row) + 1).padStart(6, "0")}`;
const historyName = (row) => `H${String(idNumber("histories", row) + 1).padStart(6, "0")}`;
const groupName = (row) => `OG${String(idNumber("groups", row)).padStart(7, "0")}`;
const NAMES_OF_KINDS = { families: familyName, histories: historyName, groups: groupName };
const groupKind = (row) => (row < OVERVIEW.orthogroups ? "Orthogroup" : "Species-specific group");

/** Returns the `kind` and `row` of the family, history or group with a name, if there is one. */
function groupNamed(name) {
  const [, prefix, digits] = GROUP_NAME.exec(name) ?? [];
  if (!prefix) return undefined;
  const kind = { F: "families", H: "histories", OG: "groups" }[prefix.toUpperCase()];
  const wanted = Number(digits) - (kind === "groups" ? 0 : 1);
  const row = OVERVIEW.ids?.[kind].indexOf(wanted) ?? wanted;
  return row >= 0 && row < TABLES[kind].count ? { kind, row } : undefined;
}

const tipOf = (gene) => TIPS[gene.tip];
const speciesOf = (gene) => tipOf(gene).species;

/** The name that finds this gene and nothing else. */
function uniqueName(gene) {
  return gene.sharesId || GROUP_NAME.test(gene.id) ? `${speciesOf(gene).name}:${gene.id}` : gene.id;
}

const geneAddress = (gene) => addressOfName(uniqueName(gene));
const geneLink = (gene) => link(geneAddress(gene), gene.id);
const groupLink = (name, options) => link(addressOfName(name, options), name);
const ownSymbol = (gene) => (gene.symbol === gene.id ? "" : gene.symbol);
const geneTitle = (gene) => words(gene.id, ownSymbol(gene), `(${tipOf(gene).label})`, gene.description);
const subgenomeOf = (gene) => (isSubgenome(tipOf(gene)) ? tipOf(gene).name : "");
const groupText = (group) => [group.symbol, group.description].filter(Boolean).join(", ");

/** Returns the genes with exactly this id. SPECIES:ID picks among several. */
async function genesWithId(name) {
  const { id, species } = withoutSpecies(name);
  for (const [wanted, only] of species ? [[id, species], [name]] : [[name]]) {
    const rows = [];
    await TABLES.genes.scan(
      "id",
      (lines) => lines.includes(wanted),
      (text, row) => text === wanted && rows.push(row),
    );
    const candidates = await TABLES.genes.records(rows, ["tip"]);
    const found = candidates.filter((gene) => !only || speciesOf(gene) === only);
    if (found.length) return found;
  }
  return [];
}

/** Parts SPECIES:ID, where it is that. */
function withoutSpecies(name) {
  const species = SPECIES.find((own) => name.startsWith(`${own.name}:`));
  return { species, id: species ? name.slice(species.name.length + 1) : name };
}

/** The columns of a list that say which gene a row is about. */
function geneColumns(geneOf = (row) => row) {
  return [
    { title: "Species", value: (row) => speciesOf(geneOf(row)).name, show: (row) => speciesOf(geneOf(row)).label },
    ...(HAS_SUBGENOMES ? [{ title: "Subgenome", value: (row) => subgenomeOf(geneOf(row)) }] : []),
    { title: "Gene", value: (row) => geneOf(row).id, show: (row) => geneLink(geneOf(row)) },
    { title: "Symbol", value: (row) => geneOf(row).symbol, prose: true },
    { title: "Locus tag", value: (row) => geneOf(row).locusTag, only: "file" },
    { title: "Description", value: (row) => geneOf(row).description, prose: true },
  ];
}

/** A column with the name of a family or group, whose number is -1 where there is none. */
function groupColumn(title, nameOf, numberOf) {
  const value = (row) => (numberOf(row) < 0 ? "" : nameOf(numberOf(row)));
  return { title, value, show: (row) => value(row) && groupLink(value(row)) };
}

const inTreeOrder = (a, b) => tipOf(a).rank - tipOf(b).rank || naturally(a.id, b.id);
