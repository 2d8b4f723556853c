// The page is complete without this script, but for the figures, the filters and sorting.
const { config, items, members, figures, sets } = JSON.parse(document.getElementById("data").textContent);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const modelMenu = document.getElementById("model");
const pickers = all(".picker");
const PAGE = 700; // pixels across a printed A4 page
const WIDEST = 780; // of a figure whose text is still 8 pt when it is shrunk to the page
const NARROWEST = 110; // of a panel
const positions = new Map(items.map((item, position) => [item, position]));
const views = new Map();
const stale = new Set();
let model = 0;
let hidden = new Set(); // positions of items; -1 stands for those that are not drawn in detail
let unpicked = new Set(); // positions of members
let unwanted = new Set(); // positions of measures
let drawing = false;

const picked = () => members.filter((_, position) => !unpicked.has(position));
const sum = (values) => values.reduce((total, value) => total + value, 0);
// Of one value for each picked member.
const weighted = (values) => sum(picked().map(({ weight }, at) => weight * values[at])) / sum(picked().map((m) => m.weight));
const isPooling = () => model === 0 && unpicked.size > 0;
const canPool = (figure) => isPooling() && figure.means.length > 0 && picked().every((member) => member.model !== null);

// The rows of the view of all models, with means over the picked ones.
function pooled(figure, rows) {
  const own = new Map(rows.map((row) => [`${row.model} ${row.item}`, row]));
  return rows.filter((row) => row.model === 0 && picked().length).map((row) => {
    const parts = picked().map((member) => own.get(`${member.model} ${row.item}`));
    const mean = (field, at) => {
      const values = parts.map((part) => part[field][at]);
      return values.includes(null) || figure.unpooled.includes(at) ? null : weighted(values);
    };
    const means = figure.means.map((field) => [field, row[field].map((_, at) => mean(field, at))]);
    return { ...row, ...Object.fromEntries([...means, ...figure.spreads.map((field) => [field, []])]) };
  });
}

// The twin of Figure.drawn in figure.py, with the reader's filter added.
function drawn(figure, choices) {
  const models = new Set([...unpicked].map((position) => members[position].model));
  const wanted = (row) =>
    (figure.every_model ? !models.has(row.model) : (row.model ?? model) === model) &&
    !unwanted.has(row.measure) &&
    !("item" in row && hidden.has(positions.get(row.item) ?? -1));
  const datasets = {};
  for (const [name, set] of Object.entries(figure.data)) datasets[name] = sets[set].filter(wanted);
  if (canPool(figure)) datasets.rows = pooled(figure, sets[figure.data.rows]).filter(wanted);
  if (!datasets.rows.length) return null;
  const params = Object.entries({ ...figure.values, model, ...choices }).map(([name, value]) => ({ name, value }));
  const spec = { ...figure.spec, data: { name: "rows" }, datasets, params, config };
  if (figure.panel) {
    const { columns, ...size } = figure.layouts[new Set(datasets.rows.map((row) => row[figure.panel])).size - 1];
    Object.assign(spec, { columns, spec: { ...spec.spec, ...size } });
  }
  return structuredClone(spec);
}

// Make a figure that came out too wide narrower, so that its text keeps its size. False if nothing more can be done.
function narrow(spec, holder, room) {
  const width = Number(holder.querySelector("svg.marks").getAttribute("width"));
  if (width <= room) return false;
  const { legend } = spec.config;
  const legendWidth = Math.max(0, ...all(".role-legend", holder).map((one) => one.getBBox().width));
  if (legendWidth > room - 60 && legend.columns > 1) {
    legend.columns = Math.max(1, Math.floor((Math.min(legend.columns - 1, 3) * (room - 60)) / legendWidth));
    return true;
  }
  const panel = spec.spec ?? spec;
  const [before, columns] = [panel.width, spec.columns ?? 1];
  if (typeof before !== "number") return false;
  const beside = (width - 60) / columns - before; // what each panel needs beyond its own width
  const fitting = Math.max(1, Math.min(columns, Math.floor((room - 60) / (Math.min(before, NARROWEST) + beside))));
  panel.width = Math.max(NARROWEST * 0.8, Math.floor((room - 60) / fitting - beside) - 1);
  if (!spec.facet) return panel.width < before;
  spec.columns = fitting;
  return panel.width < before || fitting < columns;
}

async function draw(element) {
  const chart = element.querySelector(".chart");
  const choices = Object.fromEntries(all("select", element).map((menu) => [menu.name, Number(menu.value)]));
  const spec = drawn(figures[element.dataset.figure], choices);
  views.get(element)?.finalize();
  views.delete(element);
  if (!spec) {
    chart.textContent = "There is nothing to draw for this selection.";
    return;
  }
  // The old height is held meanwhile, so that the page does not jump.
  chart.style.minHeight = `${chart.offsetHeight}px`;
  const holder = document.createElement("div");
  chart.replaceChildren(holder);
  const actions = { export: true, source: false, compiled: false, editor: false };
  const options = { renderer: "svg", actions, scaleFactor: 2.5, downloadFileName: element.dataset.figure };
  // Errors only: Vega warns of any layer that happens to be empty in a panel.
  const embed = () => window.vegaEmbed(holder, structuredClone(spec), { ...options, logLevel: 1 }); // it alters rows
  let result = await embed();
  for (let tries = 0; tries < 4 && narrow(spec, holder, Math.min(chart.clientWidth, WIDEST)); tries++) {
    result.finalize();
    result = await embed();
  }
  chart.style.minHeight = "";
  views.set(element, result);
  result.view.addEventListener("click", (_, mark) => mark?.datum?.yaml && offer(element, mark.datum.yaml));
}

function offer(element, yaml) {
  element.querySelector("output").textContent = `- ${yaml}`;
  element.querySelector(".take button").hidden = false;
}

// One figure at a time, nearest to the window first, so that the page answers while the rest are drawn.
async function redraw(elements) {
  for (const element of elements) {
    stale.add(element);
    element.classList.add("stale");
  }
  if (drawing) return;
  drawing = true;
  document.body.dataset.state = "drawing";
  while (stale.size) {
    await new Promise((resume) => setTimeout(resume));
    const distance = (element) => Math.abs(element.getBoundingClientRect().top - innerHeight / 4);
    const [next] = [...stale].sort((a, b) => distance(a) - distance(b));
    stale.delete(next);
    try {
      await draw(next);
    } catch (error) {
      next.querySelector(".chart").textContent = "This figure could not be drawn.";
      console.error(error);
    }
    next.classList.toggle("stale", stale.has(next));
  }
  drawing = false;
  document.body.dataset.state = "ready";
}

// The positions that a picker has unticked. Its button shows how many are left.
function unticked(id) {
  const boxes = all(`#${id} .boxes input`);
  const off = new Set(boxes.filter((box) => !box.checked).map((box) => Number(box.value)));
  const listed = boxes.filter((box) => box.value >= 0);
  const count = off.size ? `${listed.filter((box) => box.checked).length} of ${listed.length}` : "all";
  for (const counter of all(`#${id} .count`)) counter.textContent = count;
  return off;
}

function pickByFactors() {
  const off = all("#members [data-factor]:not(:checked)").map((box) => box.dataset);
  all("#members .boxes input").forEach((box, position) => {
    box.checked = !off.some(({ factor, level }) => members[position].levels[factor] === Number(level));
  });
}

// A cell's weighted mean over the picked members, in the format that it came in.
function pool(cell) {
  cell.dataset.whole ??= JSON.stringify([cell.textContent, cell.dataset.value, cell.className]);
  const [words, whole, style] = JSON.parse(cell.dataset.whole);
  const parts = cell.dataset.parts ? cell.dataset.parts.split(" ").map(Number) : [];
  const mean = parts.length ? weighted(parts.filter((_, position) => !unpicked.has(position))) : NaN;
  const digits = words.match(/\.(\d+)/)?.[1].length ?? 0;
  const figure = mean.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  cell.textContent = !unpicked.size ? words : Number.isNaN(mean) ? "" : figure + (words.endsWith("%") ? "%" : "");
  cell.dataset.value = unpicked.size ? mean : (whole ?? words);
  const band = cell.closest(".matrix") && Math.round(mean) >= 50 ? `b${Math.min(Math.floor(Math.round(mean) / 10), 9)}` : "";
  cell.className = unpicked.size ? band : style;
}

function filter() {
  model = Number(modelMenu?.value ?? 0);
  [hidden, unpicked, unwanted] = ["picker", "members", "measures"].map(unticked);
  if (model === 0 && unpicked.size && picked().length === 1) model = picked()[0].model ?? 0;
  for (const grid of all(".grid")) {
    grid.hidden = Number(grid.dataset.model ?? model) !== model || unwanted.has(Number(grid.dataset.measure));
  }
  for (const row of all("[data-item], [data-member]")) {
    row.hidden = hidden.has(Number(row.dataset.item)) || unpicked.has(Number(row.dataset.member));
  }
  for (const head of all("th[data-measure]")) {
    const hide = unwanted.has(Number(head.dataset.measure));
    if (head.hidden !== hide) for (const row of head.closest("table").rows) row.cells[head.cellIndex].hidden = hide;
  }
  all("[data-parts]").forEach(pool);
  for (const tag of all(".tag")) {
    const figure = figures[tag.closest("figure")?.dataset.figure];
    const follows = figure ? canPool(figure) : tag.closest(".grid").querySelector("[data-parts]");
    const view = modelMenu.options[model].textContent;
    tag.textContent = !isPooling() ? view : follows ? `${picked().length} picked models, weighted` : `${view}: not filtered`;
  }
  const active = pickers.map((one) => one.querySelector("summary").textContent).filter((text) => !text.endsWith("all"));
  for (const notice of all("#filtered")) {
    notice.textContent = `A filter is on from here. ${active.join(". ")}.`;
    notice.hidden = !active.length;
  }
  redraw(all(document.body.dataset.state ? "main figure" : "figure"));
}

// A table that is wider than the page is printed in pieces, each led by the first column.
function splitForPrint(table) {
  table.style.width = "min-content";
  const widths = [...table.rows[0].cells].map((cell) => cell.getBoundingClientRect().width);
  table.style.width = "";
  const runs = [[0]];
  widths.slice(1).forEach((width, position) => {
    if (runs.at(-1).length > 1 && runs.at(-1).reduce((sum, c) => sum + widths[c], width) > PAGE) runs.push([0]);
    runs.at(-1).push(position + 1);
  });
  if (runs.length === 1) return;
  for (const run of runs) {
    const piece = table.cloneNode(true);
    piece.className = "piece";
    for (const row of piece.rows) row.replaceChildren(...run.map((column) => row.cells[column]));
    table.before(piece);
  }
  table.hidden = true;
}

addEventListener("beforeprint", () => {
  document.body.classList.add("printing");
  all("table:not(.piece)").filter((table) => table.offsetParent).forEach(splitForPrint);
});
addEventListener("afterprint", () => {
  document.body.classList.remove("printing");
  for (const piece of all(".piece")) piece.remove();
  for (const table of all("table")) table.hidden = false;
});

function sort(head) {
  const body = head.closest("table").tBodies[0];
  const order = head.ariaSort ?? (head.classList.contains("text") ? "descending" : "ascending");
  const sign = order === "ascending" ? -1 : 1;
  for (const other of head.parentElement.children) other.ariaSort = null;
  head.ariaSort = sign > 0 ? "ascending" : "descending";
  const compare = (first, second) => {
    const [a, b] = [first, second].map((row) => row.cells[head.cellIndex]);
    if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent; // empty cells go last
    const gap = (a.dataset.value ?? a.textContent) - (b.dataset.value ?? b.textContent);
    return sign * (Number.isNaN(gap) ? a.textContent.localeCompare(b.textContent, "en", { numeric: true }) : gap);
  };
  body.append(...[...body.rows].sort(compare));
}

document.addEventListener("change", ({ target }) => {
  const figure = target.closest("figure");
  if (target.matches("[data-factor]")) pickByFactors();
  if (figure) redraw([figure]);
  else filter();
});
document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target.matches("th")) sort(target);
  if (key === "Escape") for (const picker of pickers) picker.open = false;
});
document.addEventListener("click", ({ target }) => {
  for (const picker of pickers) if (!picker.contains(target)) picker.open = false;
  if (target.matches("th")) sort(target);
  if (target.matches("[data-pick]")) {
    const boxes = all("input", target.closest(".picker"));
    for (const box of boxes) box.checked = target.dataset.pick === "all" || target.dataset.pick in box.dataset;
    filter();
  }
  if (target.matches(".take button")) {
    const output = target.parentElement.querySelector("output");
    getSelection().selectAllChildren(output); // where the clipboard is barred, the reader can copy the selection
    navigator.clipboard?.writeText(output.textContent).catch(() => {});
  }
});
filter();
