// The page of gains and losses: the species tree, and the events of one branch or the totals of all.

const EVENT_TOTALS = [
  [ORIGIN, "origins"],
  [DUPLICATION, "duplications"],
  [TRANSFER, "transfers_in"],
  [LOSS, "losses"],
];
const spaced = (name) => name.replaceAll("_", " ");

/** Returns a branch's events, each with its `index` in its history, its `genes()`, and what it is `named` by. */
async function eventsOn(branch) {
  const [branches, firstEvents, listed, geneAt, groupAt] = await Promise.all([
    TABLES.events.numbers("branch"),
    TABLES.histories.numbers("firstEvent"),
    TABLES.eventGenes.numbers("gene"),
    TABLES.genes.reader(["id", "tip", "sharesId"]),
    TABLES.groups.reader(["symbol", "description"]),
  ]);
  const events = await TABLES.events.records(upTo(branches.length).filter((row) => branches[row] === branch.row));
  const lone = events.filter(({ group }) => group < 0).map(({ someGene }) => someGene);
  const loneGenes = new Map(
    (await TABLES.genes.records(lone, ["symbol", "description"])).map((gene) => [gene.row, gene]),
  );
  return events.map((event) => ({
    ...event,
    index: event.row - firstEvents[event.history],
    support: event.support / 1000,
    named: event.group < 0 ? loneGenes.get(event.someGene) : groupAt(event.group),
    genes: () => Array.from(listed.subarray(event.firstGene, event.firstGene + event.genes), geneAt),
  }));
}

function someGeneLinks(genes) {
  return [
    separated(genes.slice(0, 2).map(geneLink), ", "),
    genes.length > 2 && ` and ${number(genes.length - 2)} more`,
  ];
}

async function branchEventsSection(branch, kind) {
  const events = (await eventsOn(branch)).filter(({ event }) => !kind || EVENT_NAMES[event] === kind);
  const order = EVENT_TOTALS.map(([event]) => event);
  events.sort((a, b) => order.indexOf(a.event) - order.indexOf(b.event) || b.support - a.support);
  const columns = [
    EVENT_COLUMN,
    { ...branchColumn("Branch", (event) => event.branch), only: "file" },
    branchColumn("Donor", ({ donor }) => donor),
    SUPPORT_COLUMN,
    groupColumn("Orthogroup", groupName, ({ group }) => group),
    { title: "Symbol", value: ({ named }) => named.symbol, prose: true },
    { title: "Description", value: ({ named }) => named.description, prose: true },
    {
      title: "Genes",
      value: remembered((event) => event.genes().map(uniqueName).join(", ")),
      show: (event) => someGeneLinks(event.genes()),
    },
    groupColumn("Homolog group", historyName, ({ history }) => history),
  ];
  const kinds = [
    ["", "all"],
    ...EVENT_TOTALS.map(([event, total]) => [EVENT_NAMES[event], `${spaced(total)}: ${number(branch.totals[total])}`]),
  ];
  const tally = EVENT_TOTALS.map(([, total]) => `${spaced(total)} ${number(branch.totals[total])}`).join(", ");
  return section(
    "events",
    `Events on the branch to ${cladeLabel(branch, true)}`,
    branch.children.length > 0 && paragraph(`Its species are ${speciesIn(branch, 30)}.`),
    paragraph(`Totals: ${tally}. Click an event to see it in its history.`),
    terms("An event's support", "An orthogroup", "A homolog group"),
    html(
      "p",
      { class: "terms" },
      "An event's genes are today's genes of the copy that it made, and for a duplication of both copies. A loss has none.",
    ),
    tools(menu("kind", "Show", kinds, kind, (value) => go(addressWith({ kind: value, "events.page": "" })))),
    events.length
      ? list("events", fileName(branch.name, kind || "events"), columns, events)
      : paragraph("There is no such event here."),
  );
}

function allBranchesSection() {
  const total = (name) =>
    countColumn(
      spaced(name).replace(/^./, (letter) => letter.toUpperCase()),
      (branch) => branch.totals[name],
    );
  const columns = [
    branchColumn("Branch", ({ row }) => row),
    countColumn("Species", (branch) => speciesAmong(branch.tips).length),
    ...["genes", "origins", "duplications", "transfers_in", "transfers_out", "losses", "doubtful_losses"].map(total),
  ];
  const doubtful = html(
    "p",
    { class: "terms" },
    `A doubtful loss has a support under ${LIKELY}, as where a proteome is incomplete.`,
  );
  return section("totals", "All branches", doubtful, list("branches", "branches", columns, SPECIES_TREE));
}

async function branchesPage({ branch: name, kind = "" }) {
  const branch = branchNamed(name);
  const folds = new Folds(SPECIES_TREE, branch, 30);
  function content() {
    const figure = gainsFigure(folds, branch);
    const hint = html(
      "span",
      { class: "soft" },
      "Click a branch for its events, or reach it with Tab and press Enter.",
    );
    return [tools(saveButton(figure), folds.buttons(), hint), shown(figure)];
  }
  const unknown = name && !branch && html("section", { class: "fault" }, `There is no branch ${name} in this run.`);
  const tree = section(
    "gains",
    "On the species tree",
    terms("A branch", "An origin", "A transfer"),
    foldingPart(folds, content),
  );
  const events = branch && (await branchEventsSection(branch, kind));
  return {
    title: branch ? `Branch ${branch.label}` : "Gains and losses",
    content: [pageHeading("Gains and losses"), unknown, tree, events || allBranchesSection()],
    land: branch && "events",
  };
}
