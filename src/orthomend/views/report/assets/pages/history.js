// The page of a homolog group: its history, opened at a gene or an event, and lists of its events and genes.

const eventAddress = ({ history, index }) => addressOfName(historyName(history), { event: index + 1 });

const EVENT_COLUMN = {
  title: "Event",
  value: ({ event }) => EVENT_NAMES[event],
  show: (row) => link(eventAddress(row), EVENT_NAMES[row.event]),
};
const SUPPORT_COLUMN = { title: "Support", value: (event) => event.support, decimals: 3 };

function branchColumn(title, numberOf) {
  return {
    title,
    value: (row) => BRANCHES[numberOf(row)]?.name,
    show: (row) => numberOf(row) >= 0 && branchLink(BRANCHES[numberOf(row)]),
  };
}

async function historyPage(row) {
  const history = await loadHistory(row);
  const { name, members } = history;
  const events = await eventsOf(history);
  const tree = unfolded(history, events);
  const gene = markedGene(members);
  const event = events[currentAddress().options.event - 1];
  const focus = tree.find((node) => (event ? node.happens === event : gene && node.gene === gene));
  const folds = new Folds(tree, focus ?? tree[0].children[0], 44);

  function content() {
    const figure = historyFigure({ history, tree, folds, focus });
    const hint = html("span", { class: "soft" }, "Click a gene for its page, or a node to fold its clade.");
    return [tools(saveButton(figure), folds.buttons(), hint), shown(figure)];
  }

  const facts = about(
    ["Size", sizeOf(members)],
    [
      "Orthogroups",
      groupLinks(
        members.map(({ group }) => group),
        groupName,
      ),
    ],
    ["Marked", event ? eventText(event) : gene && geneLink(gene)],
  );
  const columns = [
    EVENT_COLUMN,
    branchColumn("Branch", ({ branch }) => branch),
    branchColumn("Donor", ({ donor }) => donor),
    SUPPORT_COLUMN,
    groupColumn("Orthogroup", groupName, ({ group }) => group),
  ];
  return {
    title: name,
    content: [
      html(
        "section",
        {},
        pageHeading(`Homolog group ${name}`, await commonName(members)),
        facts,
        terms("A homolog group"),
      ),
      section(
        "history",
        "History",
        terms("An origin", "A transfer", "An event's support"),
        foldingPart(folds, content),
      ),
      section(
        "events",
        "Events",
        terms("A branch"),
        list("events", fileName(name, "events"), columns, events, FEW_ROWS),
      ),
      membersSection(name, members),
    ],
    land: focus && "history",
  };
}
