// The page is complete without this script, but for the figures, the filters and sorting.
const { config, items, figures, sets } = JSON.parse(document.getElementById("data").textContent);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const modelMenu = document.getElementById("model");
const picker = document.getElementById("picker");
const boxes = all("#picker input");
const positions = new Map(items.map((item, position) => [item, position]));
const views = new Map();
const stale = new Set();
let model = 0;
let hidden = new Set(); // positions of items; -1 stands for those that are not drawn in detail
let drawing = false;

// The twin of Figure.drawn in figure.py, with the reader's filter added.
function drawn(figure, choices) {
  const wanted = (row) =>
    (figure.every_model || (row.model ?? model) === model) &&
    !("item" in row && hidden.has(positions.get(row.item) ?? -1));
  const datasets = {};
  for (const [name, set] of Object.entries(figure.data)) datasets[name] = sets[set].filter(wanted);
  if (!datasets.rows.length) return null;
  const params = Object.entries({ ...figure.values, model, ...choices }).map(([name, value]) => ({ name, value }));
  const spec = { ...figure.spec, data: { name: "rows" }, datasets, params, config };
  if (figure.panel) {
    const { columns, ...size } = figure.layouts[new Set(datasets.rows.map((row) => row[figure.panel])).size - 1];
    Object.assign(spec, { columns, spec: { ...spec.spec, ...size } });
  }
  return structuredClone(spec); // Vega writes into the rows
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
  const result = await window.vegaEmbed(holder, spec, { ...options, logLevel: 1 });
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

function filter() {
  model = Number(modelMenu?.value ?? 0);
  hidden = new Set(boxes.filter((box) => !box.checked).map((box) => Number(box.value)));
  for (const grid of all("[data-model]")) grid.hidden = Number(grid.dataset.model) !== model;
  for (const row of all("[data-item]")) row.hidden = hidden.has(Number(row.dataset.item));
  for (const tag of all("figure .tag")) tag.textContent = modelMenu.selectedOptions[0].textContent;
  if (picker) {
    const count = `${items.filter((_, position) => !hidden.has(position)).length} of ${items.length}`;
    document.getElementById("count").textContent = hidden.size ? count : "all";
    const notice = document.getElementById("filtered");
    notice.textContent = `A filter is on: from here, ${count} are shown.`;
    notice.hidden = !hidden.size;
  }
  redraw(all("figure"));
}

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
  if (figure) redraw([figure]);
  else filter();
});
document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target.matches("th")) sort(target);
  if (key === "Escape" && picker) picker.open = false;
});
document.addEventListener("click", ({ target }) => {
  if (picker && !picker.contains(target)) picker.open = false;
  if (target.matches("th")) sort(target);
  if (target.matches("[data-pick]")) {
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
