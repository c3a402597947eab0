// The pages of a family and of an orthogroup, and the page of all orthogroups.

async function familyPage(row) {
  const family = await loadFamily(row);
  const { name, members } = family;
  const gene = markedGene(members);
  const facts = about(
    ["Marked gene", gene && geneLink(gene)],
    [
      "Orthogroups",
      groupLinks(
        members.map(({ group }) => group),
        groupName,
      ),
    ],
    ["Homolog group", groupLink(historyName(family.history), { gene: gene && uniqueName(gene) })],
  );
  const top = html(
    "section",
    {},
    pageHeading(`Family ${name}`, await commonName(members)),
    facts,
    terms("An orthogroup", "A homolog group"),
  );
  return {
    title: name,
    content: [top, geneTreeSection(family, gene, true), membersSection(name, members)],
    land: gene && "tree",
  };
}

/** Lists what else a group has: pseudogenes, and the parts of fusions whose genes are elsewhere. */
async function remnantsSection(row) {
  const models = (await modelsWith("group", row)).filter(({ countedAs }) => countedAs < 0);
  const columns = [
    { title: "Species", value: (model) => speciesOf(model).name, show: (model) => speciesOf(model).label },
    {
      title: "Gene",
      value: ({ gene, name }) => gene?.id ?? name,
      show: ({ gene, name }) => (gene ? geneLink(gene) : name),
    },
    { title: "What", value: ({ problem }) => (problem === FUSION ? "part of a fusion" : "pseudogene") },
    { title: "Where", value: extentOf },
  ];
  return (
    models.length > 0 &&
    section(
      "remnants",
      "Pseudogenes and parts of fusions",
      paragraph("These belong to the group, but are in none of its trees or counts."),
      terms("A fusion"),
      list("remnants", fileName(groupName(row), "remnants"), columns, models, FEW_ROWS),
    )
  );
}

async function groupPage(row) {
  const group = await TABLES.groups.record(row);
  const name = groupName(row);
  const history = await loadHistory(group.history);
  const members = history.members.filter((gene) => gene.group === row);
  const gene = markedGene(members);
  const families = members.map(({ family }) => family).filter((family) => family >= 0);
  const drawn = gene?.family >= 0 ? gene.family : byFrequency(families)[0];
  const isOrthogroup = row < OVERVIEW.orthogroups;
  const absent = isOrthogroup ? speciesWithout(members) : [];
  const alone = members.length - families.length;
  const facts = about(
    ["Size", sizeOf(members)],
    ["No whole gene in", someOf(absent, 20)],
    ["Families", groupLinks(families, familyName)],
    ["In no family", alone > 0 && counted(alone, "gene")],
    [
      "Homolog group",
      [groupLink(history.name, { gene: uniqueName(gene ?? members[0]) }), ", with its history of gains and losses"],
    ],
  );
  const meanings = terms(isOrthogroup ? "An orthogroup" : "A species-specific group", "A family", "A homolog group");
  const top = html("section", {}, pageHeading(`${groupKind(row)} ${name}`, groupText(group)), facts, meanings);
  const tree =
    drawn !== undefined && geneTreeSection(await loadFamily(drawn), gene?.family === drawn ? gene : undefined, false);
  return { title: name, content: [top, membersSection(name, members), await remnantsSection(row), tree] };
}

async function allGroupsPage() {
  const [groups, pairs] = await Promise.all([
    TABLES.groups.run(0, TABLES.groups.count),
    TABLES.speciesPairs.numbers("orthologs"),
  ]);
  const columns = [
    groupColumn("Orthogroup", groupName, ({ row }) => row),
    { title: "Symbol", value: (group) => group.symbol, prose: true },
    { title: "Description", value: (group) => group.description, prose: true },
    countColumn("Genes", (group) => group.genes),
    countColumn("Species", (group) => group.species),
    groupColumn("Homolog group", historyName, (group) => group.history),
  ];
  const sections = [
    section(
      "sets",
      "Shared and private groups",
      groups.length ? figureParts(setsFigure()) : paragraph("There is no group."),
    ),
    section("curves", "Core and accessory groups", terms("Core groups"), figureParts(curvesFigure())),
    section("pairs", "Orthologs of each two species", terms("Orthologs"), figureParts(speciesPairsFigure(pairs))),
    section("groups", "All groups", terms("A homolog group"), list("groups", "orthogroups", columns, groups)),
  ];
  const top = [pageHeading("Orthogroups"), terms("An orthogroup", "A species-specific group"), jumps(sections)];
  return {
    title: "Orthogroups",
    content: [top, sections[0], html("div", { class: "columns" }, sections.slice(1, 3)), sections[3]],
  };
}
