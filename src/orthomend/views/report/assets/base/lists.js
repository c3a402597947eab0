// A list that can be sorted, filtered, leafed through and downloaded.
//
// A column has a `title` and `value(row)`, which is sorted by and downloaded. It may have `show(row)`
// for the page, `decimals` if it is a number, `prose` if it is free text, and `only: "file"`.

const PAGE_ROWS = 50;
const FEW_ROWS = 20; // for a list with more to see below it

function cellText(column, row) {
  const value = column.value(row) ?? "";
  return value !== "" && column.decimals !== undefined ? value.toFixed(column.decimals) : value;
}

function cellOf(column, row) {
  const value = column.value(row) ?? "";
  const plain = column.decimals === 0 && value !== "" ? number(value) : cellText(column, row);
  return html("td", { class: column.decimals !== undefined && "number" }, column.show ? column.show(row) : plain);
}

function asTsv(columns, rows) {
  const header = columns.map(({ title }) => title.toLowerCase().replaceAll(" ", "_"));
  const cells = (row) =>
    columns.map((column) => (column.prose ? asPlainText(cellText(column, row)) : cellText(column, row)));
  return [header, ...rows.map(cells)].map((line) => `${line.join("\t")}\n`).join("");
}

/** `order` is a column's title, with a minus sign before it for the reverse. Empty cells come last. */
function sortedRows(columns, rows, order) {
  const column = columns.find(({ title }) => title === order.replace(/^-/, ""));
  if (!column) return rows;
  const sign = order.startsWith("-") ? -1 : 1;
  const compare = column.decimals === undefined ? naturally : (a, b) => a - b;
  const keyed = rows.map((row) => ({ row, key: column.value(row) ?? "" }));
  keyed.sort((a, b) => (a.key === "") - (b.key === "") || sign * compare(a.key, b.key));
  return keyed.map(({ row }) => row);
}

function filteredRows(columns, rows, filter) {
  const wanted = filter.toLowerCase().split(/\s+/).filter(Boolean);
  if (!wanted.length) return rows;
  return rows.filter((row) => {
    const text = columns
      .map((column) => cellText(column, row))
      .join("\t")
      .toLowerCase();
    return wanted.every((word) => text.includes(word));
  });
}

/** Returns the `rows` of the wanted page, counted from 1, and `controls` that turn to the others. */
function pageOf(rows, wanted, turnTo, size = PAGE_ROWS) {
  const pages = Math.ceil(rows.length / size);
  if (pages < 2) return { rows, controls: html("span", { class: "count" }, counted(rows.length, "row")) };
  const page = Math.max(Math.min(Math.floor(wanted) || 1, pages), 1);
  const first = (page - 1) * size;
  const shown = `Rows ${number(first + 1)} to ${number(Math.min(first + size, rows.length))} of ${number(rows.length)}`;
  const controls = [
    button("First", () => turnTo(1), page > 1),
    button("Previous", () => turnTo(page - 1), page > 1),
    button("Next", () => turnTo(page + 1), page < pages),
    button("Last", () => turnTo(pages), page < pages),
    html("span", { class: "count" }, shown),
  ];
  return { rows: rows.slice(first, first + size), controls };
}

function tableOf(columns, rows, heading = (column) => html("th", {}, column.title)) {
  const body = rows.map((row) =>
    html(
      "tr",
      {},
      columns.map((column) => cellOf(column, row)),
    ),
  );
  const table = html("table", {}, html("thead", {}, html("tr", {}, columns.map(heading))), html("tbody", {}, body));
  return html("div", { class: "rows" }, table);
}

/** The columns worth showing: those that have something to say for some row. */
function shownColumns(columns, rows) {
  return columns.filter((column) => column.only !== "file" && rows.some((row) => (column.value(row) ?? "") !== ""));
}

/** The list's order, filter and page are kept in the address, under its `key`. */
function list(key, file, columns, allRows, pageRows = PAGE_ROWS) {
  const option = (name) => currentAddress().options[`${key}.${name}`] ?? "";
  const shown = shownColumns(columns, allRows);
  const leafing = html("span", { class: "tools count" });
  const body = html("div");
  let rows = allRows;

  function change(name, value) {
    keepInAddress({ [`${key}.page`]: "", [`${key}.${name}`]: value });
    if (name !== "page") arrange();
    draw();
  }

  function arrange() {
    rows = sortedRows(columns, filteredRows(columns, allRows, option("filter")), option("sort"));
  }

  function heading({ title, decimals }) {
    const direction = { [title]: "ascending", [`-${title}`]: "descending" }[option("sort")];
    const sorter = button(title, () => change("sort", direction === "ascending" ? `-${title}` : title));
    return html("th", { "aria-sort": direction, class: decimals !== undefined && "number" }, sorter);
  }

  function draw() {
    const page = pageOf(rows, option("page"), (next) => change("page", next), pageRows);
    redraw(leafing, page.controls);
    redraw(body, tableOf(shown, page.rows, heading));
  }

  const oninput = (event) => change("filter", event.target.value);
  const filter = html("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": "Filter the rows",
    value: option("filter"),
    oninput,
  });
  const save = () =>
    saveFile(`${fileName(file, option("filter"))}.tsv`, "text/tab-separated-values", asTsv(columns, rows));
  arrange();
  draw();
  return html(
    "div",
    { class: "list" },
    tools(button("Download as TSV", save), allRows.length > 10 && filter, leafing),
    body,
  );
}
