// The search, by name and by description.

const MOST_MATCHES = 40;
const REASONS = {
  no_ortholog: "no gene is likely to be its ortholog",
  no_hits: "it has no hit",
  no_hits_in_other_species: "it has no hit in another species",
  not_in_graph: "it is not in the graph",
  isoform: "a longer isoform was kept",
};

const held = new Map(families.map((family) => [family.name, family]));
const withText = (name, text) => (text ? `${name} ${cut(text, 90)}` : name);

function offer(family, gene = -1, label = withText(family.name, groupText(family.orthogroups[0]))) {
  const text = gene < 0 ? label : withText(`${family.ids[gene]} (${SPECIES[family.species[gene]]}, ${family.name})`, described(family, gene));
  return button(text, () => {
    show(family, gene);
    byId("family").firstChild.scrollIntoView({ block: "nearest" });
  });
}

function offerGroup(index) {
  const [text, family, genes, species] = overview.groups[index], name = familyName(family);
  const label = `${withText(groupName(index), text)} (${counted(genes, "gene")} of ${number(species)} species)`;
  if (held.has(name)) return offer(held.get(name), -1, label);
  return make("p", {}, family < 0 ? `${label} is in ${species > 1 ? "orthogroups" : "species_specific_groups"}.tsv.` : `${label}: orthomend tree DIR ${name}`);
}

function offerUnplaced([id, species, status, group, text, homologs]) {
  const more = group < 0 ? "" : ` It is in the species-specific group ${groupName(group)}.`;
  return make("p", {}, `${withText(`${id} (${SPECIES[species]})`, text)} has no family: ${REASONS[overview.statuses[status]]}.${more}`,
    (histories.get(homologs)?.genes ?? 0) > 1 ? [" ", offerHistory(homologs, `History of ${homologName(homologs)}`)] : []);
}

// Whole names come first, then the groups and genes whose descriptions have every word, then parts of names.
function matches(query) {
  const whole = [], byText = [], partial = [], words = query.split(/\s+/), listed = new Set();
  const says = (text) => words.every((word) => text.toLowerCase().includes(word));
  const consider = (name, element, text = "") => {
    const lower = name.toLowerCase();
    if (lower === query) whole.push(element);
    else if (text && says(text)) byText.push(element);
    else if (lower.includes(query)) partial.push(element);
  };
  overview.groups.forEach(([text, family], index) => {
    consider(groupName(index), () => offerGroup(index), text);
    if (says(text)) listed.add(familyName(family));
    if (family >= 0 && !held.has(familyName(family)) && familyName(family).toLowerCase() === query) whole.push(() => offerGroup(index));
  });
  for (const family of families) {
    const unlisted = family.orthogroups.filter((name) => Number(name.slice(2)) >= overview.groups.length);
    for (const name of [family.name, ...unlisted]) consider(name, () => offer(family));
    const code = listed.has(family.name) ? -1 : family.texts.findIndex(says);
    if (code >= 0) byText.push(() => offer(family, Math.max(family.codes.indexOf(code), 0)));
    family.ids.forEach((id, gene) => consider(id, () => offer(family, gene)));
  }
  if (/^h\d{6,}$/.test(query) && Number(query.slice(1)) - 1 < overview.history.count) whole.push(() => offerHistory(Number(query.slice(1)) - 1));
  for (const row of overview.unplaced) consider(row[0], () => offerUnplaced(row), row[4]);
  const all = whole.concat(byText, partial), found = all.slice(0, MOST_MATCHES).map((element) => element());
  if (all.length > MOST_MATCHES) found.push(make("p", {}, `and ${number(all.length - MOST_MATCHES)} more.`));
  return found;
}

const edited = families.filter((family) => family.added.length + family.removed.length);

function search() {
  const query = byId("search").value.trim().toLowerCase();
  let found = query ? matches(query) : edited.slice(0, 8).map((family) => offer(family));
  if (!query && found.length) found.unshift(make("p", {}, "Largest edited families:"));
  if (query && !found.length) {
    const more = byId("partial") || !overview.complete ? " on this page. Try: orthomend explain DIR GENE" : ".";
    found = [make("p", {}, `No match${more}`)];
  }
  byId("matches").replaceChildren(...found);
}

byId("search").oninput = search;
byId("search").onkeydown = (event) => event.key === "Enter" && byId("matches").querySelector("button")?.click();
search();
if (families.length) show(edited.find((family) => family.ids.length <= 30) ?? edited.at(-1) ?? families[0]);
showFirstHistory();
