// The table of instances by configurations, with its filters and its CSV.

/** With more configurations than this, the others are shown only when they are ticked. */
const MOST_SHOWN = 8;
const form = document.getElementById("filters");
const { runs, words } = data;
const filters = form.elements;

const rows = data.instances.map(([series, name], place) => ({
  place,
  series,
  name,
  text: `${series}/${name}`.toLowerCase(),
  runs: [],
}));
runs.instance.forEach((instance, run) => (rows[instance].runs[runs.configuration[run]] = run));

function valueOf(row, configuration, column) {
  const run = row.runs[configuration];
  return run === undefined ? null : at(runs[column], run);
}

let baseline = data.baseline;

function gainOf(row, configuration) {
  const [before, own] = [baseline, configuration].map((each) => valueOf(row, each, "value"));
  // As in the tables: a propagator that ran no constraint is compared only with itself.
  const [idle, programs] = ["idle", "program"].map((column) =>
    [baseline, configuration].map((each) => valueOf(row, each, column)),
  );
  const fair = !idle.includes(true) || programs[0] === programs[1];
  return before && own && fair ? before / own : null;
}

function gainCell(gain) {
  const tone = gain >= 1.25 ? "better" : gain <= 0.8 ? "worse" : "";
  return `<span class="${tone}">${shown(gain)}×</span>`;
}

const stated = (column) => (row, configuration) => valueOf(row, configuration, column);
const STATUS_ORDER = [...SOLVED, "node-limit", "timeout", "memout", "unsupported", "error", "wrong"];
const KINDS = [
  {
    title: "status",
    value: stated("status"),
    cell: (status) => badge(status).outerHTML,
    order: (status) => STATUS_ORDER.indexOf(status),
  },
  { title: "time (s)", value: stated("time"), cell: shown },
  { title: "nodes", value: stated("nodes"), cell: shown, optional: data.optional.includes("nodes") },
  { title: `${words.memoryTitle} (MB)`, value: stated("memory"), cell: shown, optional: data.optional.includes("memory") },
  ...(runs.count ? [{ title: words.measure, value: stated("count"), cell: shown }] : []),
  { title: words.gain, value: gainOf, cell: gainCell, relative: true },
];
const NAMES = ["name", "series"];
const cells = data.configurations.flatMap((_, configuration) => KINDS.map((kind) => ({ configuration, kind })));

function tickBoxes(id, titles, ticked) {
  const boxes = titles.map((_, place) => element("input", { type: "checkbox", checked: ticked(place) }));
  document.getElementById(id).append(...titles.map((title, place) => element("label", {}, boxes[place], " ", title)));
  return boxes;
}

const isEssential = (configuration) => [data.baseline, data.subject].includes(configuration);
const kindBoxes = tickBoxes("kinds", KINDS.map((kind) => kind.title), () => true);
const configurationBoxes = tickBoxes("configurations", data.configurations, (place) => place < MOST_SHOWN || isEssential(place));
const ticked = () => [...configurationBoxes.keys()].filter((place) => configurationBoxes[place].checked);

const allSeries = [...new Set(rows.map((row) => row.series))];
filters.series.append(...allSeries.map((series, place) => new Option(series, place)));
filters.status.append(...STATUS_ORDER.filter((each) => runs.status.values.includes(each)).map((each) => new Option(each)));
for (const select of [filters.under, filters.baseline]) {
  select.append(...data.configurations.map((label, place) => new Option(label, place)));
}
filters.baseline.value = baseline;

function isShown({ configuration, kind }) {
  const wanted = configurationBoxes[configuration].checked && kindBoxes[KINDS.indexOf(kind)].checked;
  return wanted && !(kind.relative && configuration === baseline);
}

/** Among the configurations that ran on it. */
function differs(row, configurations, how) {
  const known = (column) => configurations.map((each) => valueOf(row, each, column)).filter((each) => each !== null);
  if (new Set(known(how === "nodes" ? how : "status")).size > 1) return true;
  const values = known("value");
  return Math.max(...values) >= Number(how) * Math.min(...values) && values.length > 1;
}

/** The filters as they stand, as a test of a row. */
function matcher() {
  const terms = filters.search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const series = allSeries[filters.series.value];
  const [status, how, configurations] = [filters.status.value, filters.how.value, ticked()];
  const under = filters.under.value ? [Number(filters.under.value)] : configurations;
  const wanted = (each) => (status === "unsolved" ? each && !SOLVED.includes(each) : each === status);
  const onlyDiffering = filters.differ.checked;
  return (row) =>
    (series === undefined || row.series === series) &&
    terms.every((term) => row.text.includes(term)) &&
    (!status || under.some((each) => wanted(valueOf(row, each, "status")))) &&
    (!onlyDiffering || differs(row, configurations, how));
}

function heading() {
  const [upper, lower] = [element("tr", {}), element("tr", {})];
  upper.append(element("th", { rowSpan: 2 }, "instance"), element("th", { rowSpan: 2 }, "series"));
  for (const label of data.configurations) {
    const group = element("th", { colSpan: KINDS.length, className: "group" }, label);
    group.dataset.dtOrder = "disable";
    upper.append(group);
    lower.append(...KINDS.map((kind) => element("th", {}, kind.title)));
  }
  return element("thead", {}, upper, lower);
}

// The library puts what these return into the page as HTML, and searches none of it.
const COLUMN = { data: null, searchable: false, type: "measure", orderSequence: ["asc", "desc"] };

/** Cut from the middle, since related names tend to differ at either end. */
function shortened(text, width) {
  const letters = [...text];
  return letters.length <= width ? text : [...letters.slice(0, width / 2), "…", ...letters.slice(1 - width / 2)].join("");
}

function nameColumn(field) {
  const [tag, width] = field === "name" ? ["button", 40] : ["span", 20];
  const cell = (row) => element(tag, { title: row[field] }, shortened(row[field], width)).outerHTML;
  return {
    ...COLUMN,
    type: "name",
    className: field,
    render: (_, purpose, row) => (purpose === "display" ? cell(row) : row[field]),
  };
}

function runColumn(cell) {
  const { configuration, kind } = cell;
  return {
    ...COLUMN,
    className: kind.order ? "first" : "number",
    visible: isShown(cell),
    render(_, purpose, row) {
      const value = kind.value(row, configuration);
      if (purpose === "display") return value === null ? "" : kind.cell(value);
      return value === null ? "" : kind.order ? kind.order(value) : value;
    },
  };
}

const table = document.getElementById("grid");
table.append(heading());
const grid = new DataTable(table, {
  ...GRID,
  data: rows,
  columns: [...NAMES.map(nameColumn), ...cells.map(runColumn)],
});

function refresh() {
  if (baseline !== Number(filters.baseline.value)) {
    baseline = Number(filters.baseline.value);
    // Far quicker than telling the library that every cell has changed.
    grid.clear().rows.add(rows);
  }
  cells.forEach((cell, place) => {
    const column = grid.column(NAMES.length + place);
    if (column.visible() !== isShown(cell)) column.visible(isShown(cell), false);
  });
  if (grid.order().some(([column]) => !grid.column(column).visible())) grid.order([]);
  const matches = matcher();
  grid.search.fixed("filters", (_, row) => matches(row)).draw();
  describe();
}

function describe() {
  document.getElementById("grid-caption").textContent =
    `${words.time} ${words.memory} Repeats are given as their median. The ${words.gain} is ` +
    `the ${words.measure} of ${data.configurations[baseline]} over that of the configuration, ` +
    `where both ${words.solved} the instance.`;
}

/** Unticks columns, and then configurations from the last, until the table fits the window. */
function fitWindow() {
  const spare = [
    ...kindBoxes.filter((_, place) => KINDS[place].optional).reverse(),
    ...configurationBoxes.filter((box, place) => box.checked && !isEssential(place)).reverse(),
  ];
  for (const box of spare) {
    if (table.offsetWidth <= table.parentElement.clientWidth + 1) break;
    box.checked = false;
    refresh();
  }
}

function clearFilters() {
  for (const name of ["search", "series", "status", "under"]) filters[name].value = "";
  filters.differ.checked = false;
}

function setOpen(row, open) {
  if (open) row.child(instanceView(row.data().place), "opened").show();
  else row.child.hide();
  row.node().querySelector("button").setAttribute("aria-expanded", open);
}

/** Shows that instance's row, opened. */
function openInstance(place) {
  clearFilters();
  filters.search.value = rows[place].name;
  filters.series.value = allSeries.indexOf(rows[place].series);
  refresh();
  const position = grid.rows({ search: "applied" }).indexes().indexOf(place);
  grid.page(Math.floor(position / grid.page.len())).draw(false);
  setOpen(grid.row(place), true);
  document.getElementById("instances").scrollIntoView();
}

function csvField(value) {
  if (typeof value !== "string") return value === null ? "" : String(Number(value.toPrecision(15)));
  // A spreadsheet would run these as formulas.
  const text = /^\s*[=+\-@]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Every row that passes the filters, in the order and with the columns shown. */
function downloadCsv() {
  const columns = cells.filter(isShown);
  const titles = columns.map(({ configuration, kind }) => `${data.configurations[configuration]} ${kind.title}`);
  const body = grid.rows({ search: "applied", order: "applied" }).data().toArray()
    .map((row) => [row.name, row.series, ...columns.map(({ configuration, kind }) => kind.value(row, configuration))]);
  const lines = [["instance", "series", ...titles], ...body].map((line) => `${line.map(csvField).join(",")}\n`);
  const href = URL.createObjectURL(new Blob(lines, { type: "text/csv;charset=utf-8" }));
  element("a", { href, download: "instances.csv" }).click();
}

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("change", (event) => event.target === filters.search || refresh());
filters.search.addEventListener("input", refresh);
filters.clear.addEventListener("click", () => {
  clearFilters();
  refresh();
});
filters.csv.addEventListener("click", downloadCsv);
table.tBodies[0].addEventListener("click", (event) => {
  const line = event.target.closest("tr");
  if (!line.querySelector(":scope > .name")) return;
  const row = grid.row(line);
  setOpen(row, !row.child.isShown());
});
describe();
fitWindow();
