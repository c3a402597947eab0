// Gene models that are not one whole gene. A model is a part of a fusion, a piece, or a pseudogene.

const [FUSION, PIECE, PSEUDOGENE] = upTo(3);

/** Returns the models that have a value in a column, with the records of their `gene` and `relative`. */
async function modelsWith(column, value) {
  const values = await TABLES.models.numbers(column);
  const models = await TABLES.models.records(upTo(values.length).filter((row) => values[row] === value));
  const rows = models.flatMap(({ gene, relative }) => [gene, relative]).filter((row) => row >= 0);
  const genes = new Map((await TABLES.genes.records(rows)).map((gene) => [gene.row, gene]));
  return models.map((model) => ({ ...model, gene: genes.get(model.gene), relative: genes.get(model.relative) }));
}

const PIECES_JOINED = "join of one gene's pieces";

/** Of the pieces of a gene, only the longest counts. */
const isCounted = (gene) => gene.pieceOf < 0 || gene.pieceOf === gene.row;
const arePieces = (a, b) => a.pieceOf >= 0 && a.pieceOf === b.pieceOf;

function extentOf({ problem, start, end, contig }) {
  const extent = `${number(start)}–${number(end)}`;
  if (problem !== PSEUDOGENE) return `residues ${extent}`;
  return start < 0 ? "" : `${contig}: ${extent}`;
}
