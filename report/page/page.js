// What the other scripts share, and the report's own tables.

const stored = (id) => JSON.parse(document.getElementById(id).textContent);
const library = new Blob([stored("grid-script")], { type: "text/javascript" });
const DataTable = (await import(URL.createObjectURL(library))).jQuery.fn.dataTable;
const data = stored("data");

/** Strings among the children stay text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A column of the data is a list, or else its distinct values with each row's index into them. */
function at(column, row) {
  return Array.isArray(column) ? column[row] : column.values[column.codes[row] ?? 0];
}

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const THREE = new Intl.NumberFormat("en", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

/** As the report's other tables write a number. */
function shown(value) {
  if (value == null) return "–";
  return (Number.isInteger(value) || Math.abs(value) >= 100 ? WHOLE : THREE).format(value);
}

const SOLVED = ["sat", "unsat", "optimal"];

function badge(status) {
  const failed = ["wrong", "error", "unsupported"].includes(status);
  const tone = SOLVED.includes(status) ? "good" : failed ? "bad" : "warning";
  return element("span", { className: `status ${tone}` }, status);
}

// Missing numbers stay last in both directions.
const ordered = (sign) => (a, b) => (a === null || b === null ? (a === null) - (b === null) : sign * (a - b));
DataTable.type("measure", "order", {
  pre: (value) => (value === "" || value == null ? null : Number(value)),
  asc: ordered(1),
  desc: ordered(-1),
});
const collator = new Intl.Collator("en", { numeric: true });
DataTable.type("name", "order", { asc: collator.compare, desc: (a, b) => collator.compare(b, a) });

const PAGE_LENGTH = 15;
const GRID = {
  autoWidth: false,
  order: [],
  pageLength: PAGE_LENGTH,
  lengthMenu: [PAGE_LENGTH, 50, 200],
  layout: { topStart: null, topEnd: null, bottomStart: ["info", "pageLength"], bottomEnd: "paging" },
  language: {
    info: "_START_ to _END_ of _TOTAL_",
    infoEmpty: "0",
    infoFiltered: "(of _MAX_ in all)",
    lengthMenu: "_MENU_ a page",
    zeroRecords: "No instance matches.",
  },
};

/** A name in a table that has the columns `series` and `instance` leads to that instance's row. */
function linkInstances(table, headings) {
  const [series, name] = ["series", "instance"].map((heading) => headings.indexOf(heading));
  if (series < 0 || name < 0) return;
  for (const { cells } of table.tBodies[0].rows) {
    cells[name].replaceChildren(element("a", { href: "#instances" }, cells[name].textContent));
  }
  table.addEventListener("click", (event) => {
    const cells = event.target.closest("td a")?.closest("tr").cells;
    const same = (each) => each[0] === cells[series].textContent && each[1] === cells[name].textContent;
    if (cells) openInstance(data.instances.findIndex(same));
  });
}

for (const table of document.querySelectorAll("table.sortable")) {
  // A heading that spans a group stands for the headings below it.
  const [upper, lower] = [...table.tHead.rows].map((row) => [...row.cells]);
  const headers = upper.flatMap((cell) => (cell.matches(".group") ? lower.splice(0, cell.colSpan) : cell));
  const long = table.tBodies[0].rows.length > 2 * PAGE_LENGTH;
  linkInstances(table, headers.map((header) => header.textContent));
  new DataTable(table, {
    ...GRID,
    paging: long,
    info: long,
    searching: false,
    columns: headers.map((header) => ({
      type: header.classList.contains("number") ? "measure" : "name",
      orderSequence: ["asc", "desc"],
    })),
  });
}
