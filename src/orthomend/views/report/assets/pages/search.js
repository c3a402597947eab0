// The page of matches, and what a name in the address leads to.

// Enter and Back ask again for what typing has just found.
const matchesOf = rememberedOnce(search);

/** Returns what to say of a match, and where it leads. */
async function describedMatch({ kind, row, grade }) {
  const own = await TABLES[kind].record(row);
  const match = GRADES[grade];
  if (kind === "genes") {
    const others = words(own.locusTag !== own.id && own.locusTag, own.accessions);
    return { ...own, match, name: own.id, address: geneAddress(own), what: `gene of ${tipOf(own).label}`, others };
  }
  if (kind === "models") {
    const address = addressOf("/pseudogene", { number: row + 1 });
    return { match, name: own.name, address, what: `pseudogene of ${speciesOf(own).label}` };
  }
  const title = NAMES_OF_KINDS[kind](row);
  const noun = { families: "family", histories: "homolog group" }[kind] ?? groupKind(row).toLowerCase();
  return {
    ...own,
    match,
    name: title,
    address: addressOfName(title),
    what: `${noun} of ${counted(own.genes, "gene")}`,
  };
}

const MATCH_COLUMNS = [
  { title: "Name", value: (row) => row.name, show: (row) => link(row.address, row.name) },
  { title: "What", value: (row) => row.what },
  { title: "Symbol", value: (row) => row.symbol },
  { title: "Description", value: (row) => row.description },
  { title: "Other names", value: (row) => row.others },
  { title: "Match", value: (row) => row.match },
];

async function searchPage({ q: query = "", page: wanted }) {
  const matches = await matchesOf(query);
  const page = pageOf(matches, wanted, (next) => go(addressOf("/search", { q: query, page: next })));
  const rows = await Promise.all(Array.from(page.rows, matchOf).map(describedMatch));
  const heading = matches.length
    ? `${counted(matches.length, "match", "matches")} for “${query}”`
    : `No match for “${query}”`;
  const found = matches.length
    ? [tools(page.controls), tableOf(shownColumns(MATCH_COLUMNS, rows), rows)]
    : paragraph(
        "Every gene of the run is searched by its id, symbol, locus tag, accessions and description. Try a part of the name, or fewer words.",
      );
  return {
    title: `Search for ${query}`,
    query,
    content: html("section", { id: "matches" }, pageHeading(heading), found),
    staysPut: true,
  };
}

/** Returns the best match. A name that several genes have equally leads to their group, if any bears it. */
function bestMatch(matches) {
  const [first, ...others] = Array.from(matches.slice(0, PAGE_ROWS), matchOf);
  if (!first || first.grade > NAME) return first;
  const genes = [first, ...others].filter(({ kind, grade }) => kind === "genes" && grade === first.grade);
  if (genes.length === 1 && first.grade !== ID) return genes[0];
  return first.kind === "genes" && genes.length > 1 ? undefined : first;
}

const PAGES_OF_KINDS = {
  genes: genePage,
  families: familyPage,
  groups: groupPage,
  histories: historyPage,
  models: pseudogenePage,
};

/** A name opens its gene or group. Any other text, or a name that several have, opens its matches. */
async function namedPage(name) {
  const group = groupNamed(name);
  if (group) return PAGES_OF_KINDS[group.kind](group.row);
  const genes = await genesWithId(name);
  if (genes.length === 1) return genePage(genes[0].row);
  const best = bestMatch(await matchesOf(name));
  return best?.grade <= NAME ? PAGES_OF_KINDS[best.kind](best.row) : searchPage({ q: name });
}
