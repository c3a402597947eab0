// Finding genes and groups. Each match has a grade, and a lower one is better.

const GRADES = [
  "exact id",
  "exact name",
  "name in another case",
  "exact description",
  "the phrase",
  "every word",
  "start of a name",
  "part of a name",
  "parts of words",
];
const [ID, EXACT_NAME, NAME, DESCRIPTION, PHRASE, EVERY_WORD, NAME_START, NAME_PART, WORD_PARTS] = GRADES.keys();

const literally = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
const asWholeWords = (text) => new RegExp(`(?<![\\p{L}\\p{N}])${literally(text)}(?![\\p{L}\\p{N}])`, "u");

// What databases put around a description: how sure it is, which isoform, and the organism.
const QUALIFIERS =
  /^(?:(?:multispecies|predicted|low quality protein): *)+|,? isoform [\w.-]+|, partial\b| \(fragments?\)| \[[^\]]*\]$/g;

/** Returns functions that grade an id, other names and a description. They give undefined for no match. */
function graders(query) {
  const lower = query.toLowerCase();
  const parts = lower.split(" ");
  const phrase = asWholeWords(lower);
  const wholeWords = parts.map(asWholeWords);

  function name(text) {
    const own = text.toLowerCase();
    if (own === lower) return text === query ? EXACT_NAME : NAME;
    if (own.startsWith(lower)) return NAME_START;
    return own.includes(lower) ? NAME_PART : undefined;
  }

  /** Grades names between spaces, each with or without its version, as in NP_000002.3. */
  function accessions(text) {
    if (name(text) === undefined) return undefined;
    const grades = text
      .split(" ")
      .flatMap((own) => [name(own), name(own.replace(/\.\d+$/, ""))])
      .filter((grade) => grade !== undefined);
    return grades.length ? Math.min(...grades) : undefined;
  }

  function description(text) {
    const own = text.toLowerCase();
    if (!parts.every((part) => own.includes(part))) return undefined;
    if (own === lower || own.replace(QUALIFIERS, "") === lower) return DESCRIPTION;
    if (phrase.test(own)) return PHRASE;
    return wholeWords.every((word) => word.test(own)) ? EVERY_WORD : WORD_PARTS;
  }

  return {
    id: (text) => (text === query ? ID : accessions(text)),
    symbol: name,
    locusTag: name,
    name,
    accessions,
    description,
  };
}

// A search may match millions of genes, so a match is one number, and those sort from the best down:
// by grade, then with groups before genes and pseudogenes, then with short texts before long, and last by row.
const KINDS = ["families", "histories", "groups", "genes", "models"];
const LENGTHS = 2 ** 10;
const ROWS = 2 ** 32;

function matchNumber(grade, kind, length, row) {
  return ((grade * KINDS.length + KINDS.indexOf(kind)) * LENGTHS + Math.min(length, LENGTHS - 1)) * ROWS + row;
}

function matchOf(value) {
  const rest = Math.floor(value / ROWS / LENGTHS);
  return { grade: Math.floor(rest / KINDS.length), kind: KINDS[rest % KINDS.length], row: value % ROWS };
}

/** Returns the best match of each row of a table that has one. */
async function matchesIn(kind, columns, query) {
  const gradeOf = graders(query);
  const patterns = query.split(" ").map((part) => new RegExp(literally(part), "i"));
  const mayHold = (lines) => patterns.every((pattern) => pattern.test(lines));
  const best = new Float64Array(TABLES[kind].count).fill(Infinity);
  await Promise.all(
    columns.map((column) => {
      // Relatives are neighbours in the table, so a text is often the one before it.
      let previous = "";
      let grade;
      return TABLES[kind].scan(column, mayHold, (text, row) => {
        if (text !== previous) grade = gradeOf[column](text);
        previous = text;
        if (grade !== undefined) best[row] = Math.min(best[row], matchNumber(grade, kind, text.length, row));
      });
    }),
  );
  let count = 0;
  for (const value of best) {
    if (value < Infinity) best[count++] = value;
  }
  return best.subarray(0, count);
}

/** Returns every match, the best first. */
async function search(typed) {
  const query = typed.trim().replace(/\s+/g, " ");
  if (!query) return [];
  const geneMatches = (text) => matchesIn("genes", ["id", "symbol", "locusTag", "accessions", "description"], text);
  const { species, id } = withoutSpecies(query);
  let genes = await geneMatches(query);
  if (species && id && !genes.length) {
    const all = await TABLES.genes.numbers("tip");
    genes = (await geneMatches(id)).filter((value) => TIPS[all[matchOf(value).row]].species === species);
  }
  const named = groupNamed(query);
  const groups = named
    ? [matchNumber(ID, named.kind, 0, named.row)]
    : await matchesIn("groups", ["symbol", "description"], query);
  const others = [...groups, ...(await matchesIn("models", ["name"], query))];
  const matches = new Float64Array(others.length + genes.length);
  matches.set(others);
  matches.set(genes, others.length);
  return matches.sort();
}
