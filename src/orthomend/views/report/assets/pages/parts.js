// Parts that several pages have. A page is a `title` and its `content`, and may name a section to `land` on.

// What report.html holds as text. Pages take it from here.
const WRITTEN = Object.fromEntries(["summary", "counts", "edits", "methods"].map((id) => [id, byId(id)]));

function pageHeading(title, subtitle) {
  return html("h1", { tabindex: -1 }, title, subtitle && [" ", html("small", {}, subtitle)]);
}

/** Facts as [name, content] pairs. Those with no content are left out. */
function about(...facts) {
  const given = facts.filter(([, content]) => content);
  return html(
    "dl",
    { class: "about" },
    given.map(([name, content]) => [html("dt", {}, name), html("dd", {}, content)]),
  );
}

/** Buttons that scroll to the sections of a long page. */
function jumps(sections) {
  return tools(
    sections.filter(Boolean).map((own) => {
      const heading = own.querySelector("h2");
      return button(heading.textContent, () => {
        own.scrollIntoView();
        heading.focus({ preventScroll: true });
      });
    }),
  );
}

const figureParts = (figure) => [tools(saveButton(figure)), shown(figure)];
const sizeOf = (genes) =>
  `${counted(genes.length, "gene")} of ${number(distinct(genes.map(speciesOf)).length)} species`;

/** The gene of some that the address marks, by the name that `uniqueName` gives it. */
const markedGene = (genes) => genes.find((gene) => uniqueName(gene) === currentAddress().options.gene);

function editsOf({ added, removed, optimal }) {
  if (!added && !removed) return "none was needed";
  return `${counted(added, "pair")} added and ${number(removed)} removed, ${optimal ? "proved" : "not proved"} minimal`;
}

/** A family's tree. Whether it has its matrix and its branch lengths is kept in the address. */
function geneTreeSection(family, gene, withMatrix) {
  const focus = gene && family.tree.find((node) => node.gene?.row === gene.row);
  const folds = new Folds(family.tree, focus, 36, withoutOrthologs(family.tree));
  const isMeasured = family.tree.some((node) => node.length > 0);
  const isOn = (option, usually) => (currentAddress().options[option] ?? (usually ? "on" : "off")) === "on";
  const switcher = (option, on, labels) => {
    const own = button(labels[Number(on)], () => {
      keepInAddress({ [option]: on ? "off" : "on" });
      folds.onchange();
    });
    own.dataset.key = option;
    return own;
  };

  function content() {
    const view = { family, folds, gene, lengths: isMeasured && isOn("lengths", true) };
    const matrix = isOn("matrix", withMatrix);
    return [
      tools(
        saveButton(geneTreeFigure(view), "Save the tree as SVG"),
        matrix && saveButton(matrixFigure(view), "Save with the matrix"),
        switcher("matrix", matrix, ["Show the matrix", "Hide the matrix"]),
        isMeasured && switcher("lengths", view.lengths, ["Show branch lengths", "Hide branch lengths"]),
        folds.buttons(),
        html("span", { class: "soft" }, "Click a gene for its page, or a node to fold its clade."),
      ),
      matrix ? shown(matrixFigure(view), treeBesideMatrix(view)) : shown(geneTreeFigure(view)),
    ];
  }

  return section(
    "tree",
    "Gene tree",
    paragraph(
      "Family ",
      groupLink(family.name, { gene: gene && uniqueName(gene) }),
      `: ${sizeOf(family.members)}. Edits: ${editsOf(family)}.`,
      family.contradicts > 0 && " One of its speciations contradicts the species tree.",
    ),
    terms("A family", "An edit", "Only resolved"),
    foldingPart(folds, content, scrollToCrossing),
  );
}

function membersSection(name, genes) {
  const columns = [
    ...geneColumns(),
    groupColumn("Orthogroup", groupName, (gene) => gene.group),
    groupColumn("Family", familyName, (gene) => gene.family),
  ];
  return section(
    "genes",
    "Genes",
    list("genes", fileName(name, "genes"), columns, [...genes].sort(inTreeOrder), FEW_ROWS),
  );
}

/** Links to the families or groups that some genes are in, from the commonest down. */
function groupLinks(numbers, nameOf) {
  const all = byFrequency(numbers.filter((own) => own >= 0));
  const links = separated(
    all.slice(0, 12).map((own) => groupLink(nameOf(own))),
    ", ",
  );
  return all.length > 0 && [links, all.length > 12 && ` and ${number(all.length - 12)} more`];
}

/** What some genes are called: by their commonest group, or else by the first of them. */
async function commonName(genes) {
  const [group] = byFrequency(genes.map((gene) => gene.group).filter((own) => own >= 0));
  return groupText(group === undefined ? genes[0] : await TABLES.groups.record(group));
}
