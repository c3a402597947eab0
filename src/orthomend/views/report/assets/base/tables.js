// The study's tables, as packing.py wrote them. A block is unpacked when it is first needed.

const OVERVIEW = JSON.parse(byId("overview").textContent);
const [TEXT, , STEPS] = [0, 1, 2];

const pageIsRead = new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve));

/** Returns a block's packed columns: from the page, or else from its file beside the page. */
const packedBlock = remembered(async (key) => {
  await pageIsRead;
  if (byId(key)) return JSON.parse(byId(key).textContent);
  const src = `${OVERVIEW.folder}/${key}.js`;
  return new Promise((resolve, reject) => {
    const remedy = `This report is too large for one file: keep the folder ${OVERVIEW.folder} beside it.`;
    const onerror = () => reject(new Error(`${src} is missing. ${remedy}`));
    document.head.append(html("script", { src, onload: (event) => resolve(event.target.block), onerror }));
  });
});

function fromBase64(text) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

function inflated(bytes) {
  const { writable, readable } = new DecompressionStream("deflate");
  const writer = writable.getWriter();
  const done = Promise.all([new Response(readable).arrayBuffer(), writer.write(bytes), writer.close()]);
  return done.then(([buffer]) => new Uint8Array(buffer));
}

/** Returns a column of one block: its numbers, or its texts as one string of lines. */
async function unpack(packed, count) {
  const bytes = await inflated(fromBase64(packed));
  if (bytes[0] === TEXT) return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(1));
  const values = new Float64Array(count);
  let previous = 0;
  for (let row = 0; row < count && bytes.length > 1; row++) {
    let folded = 0;
    for (let at = bytes.length - count + row; at > 0; at -= count) folded = 256 * folded + bytes[at];
    values[row] = previous + (bytes[1 + row] & 1 ? -(folded + 1) / 2 : folded / 2);
    if (bytes[0] === STEPS) previous = values[row];
  }
  return values;
}

class Table {
  constructor(name, { count, blockRows }) {
    this.name = name;
    this.count = count;
    this.blockRows = blockRows;
    this.blocks = upTo(Math.ceil(count / blockRows));
    /** For a column and then a block, what `unpack` gives. */
    this.unpacked = remembered((column) =>
      remembered(async (block) => {
        const packed = await packedBlock(`${name}.${block}`);
        return unpack(packed[column], Math.min(blockRows, count - block * blockRows));
      }),
    );
    /** The same, as a function of the row within the block. Texts are parted when the first is read. */
    this.cells = remembered((column) =>
      remembered(async (block) => {
        let values = await this.unpacked(column)(block);
        return (row) => {
          if (typeof values === "string") values = values.split("\n");
          return values[row];
        };
      }),
    );
  }

  /** Returns a run of a column of numbers, by default all of it. */
  async numbers(column, first = 0, count = this.count) {
    const run = new Float64Array(count);
    const blocks = this.blocks.slice(Math.floor(first / this.blockRows), Math.ceil((first + count) / this.blockRows));
    await Promise.all(
      blocks.map(async (block) => {
        const start = block * this.blockRows - first;
        const values = await this.unpacked(column)(block);
        run.set(values.subarray(Math.max(-start, 0), count - start), Math.max(start, 0));
      }),
    );
    return run;
  }

  /** Returns an object for each of some rows: its number as `row`, and the named columns or else all. */
  async records(rows, columns) {
    const records = Array.from(rows, (row) => ({ row }));
    const byBlock = grouped(records, ({ row }) => Math.floor(row / this.blockRows));
    await Promise.all(
      [...byBlock].map(async ([block, own]) => {
        const names = columns ?? Object.keys(await packedBlock(`${this.name}.${block}`));
        const cells = await Promise.all(names.map((name) => this.cells(name)(block)));
        for (const record of own) {
          names.forEach((name, i) => {
            record[name] = cells[i](record.row % this.blockRows);
          });
        }
      }),
    );
    return records;
  }

  async record(row) {
    return (await this.records([row]))[0];
  }

  run(first, count, columns) {
    return this.records(
      upTo(count).map((i) => first + i),
      columns,
    );
  }

  /** Unpacks whole columns, and returns a function that gives any row's record at once. */
  async reader(columns) {
    const cells = await Promise.all(columns.map((column) => Promise.all(this.blocks.map(this.cells(column)))));
    return (row) => {
      const record = { row };
      columns.forEach((name, i) => {
        record[name] = cells[i][Math.floor(row / this.blockRows)](row % this.blockRows);
      });
      return record;
    };
  }

  /** Calls `visit(text, row)` for the texts of a column, in those blocks that `mayHold(lines)`. */
  async scan(column, mayHold, visit) {
    const texts = await Promise.all(this.blocks.map(this.unpacked(column)));
    texts.forEach((lines, block) => {
      if (mayHold(lines)) lines.split("\n").forEach((text, i) => visit(text, block * this.blockRows + i));
    });
  }
}

const TABLES = Object.fromEntries(
  Object.entries(OVERVIEW.tables).map(([name, shape]) => [name, new Table(name, shape)]),
);
