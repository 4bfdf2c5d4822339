// Putting a page right. Each change is sent with all the earlier ones, and the page is then read again.

import { element, follow, post, reasonOf, showError } from "./asking.js";

/** A smaller box, as a share of the page, was only a click. */
const SMALLEST_BOX = 0.02;

const { url, corrections: stored } = element("found").dataset;
const corrections = JSON.parse(stored);
const units = JSON.parse(element("units").dataset.units);

async function correct(changes) {
  showError(null);
  scrollTo(0, 0);
  try {
    const job = await follow(await post(url, { ...corrections, ...changes }));
    if (job.state === "done" || job.error?.includes("no table was found")) location.reload();
    else showError(reasonOf(job));
  } catch (error) {
    showError(error.message);
  }
}

function offerUnits(row, chosen) {
  const [quantity, unit] = row.querySelectorAll("select");
  const names = units[quantity.value] ?? [];
  unit.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
  if (!names.includes(chosen)) unit.prepend(new Option("not known", "", true, true));
  unit.hidden = !names.length;
}

for (const form of document.querySelectorAll("form[data-table]")) {
  const columns = { ...corrections.tables[form.dataset.table]?.columns };
  for (const row of form.querySelectorAll("[data-column]")) {
    const [quantity, unit] = row.querySelectorAll("select");
    offerUnits(row, unit.dataset.unit);
    row.onchange = (event) => {
      if (event.target === quantity) offerUnits(row, unit.value);
      columns[row.dataset.column] = { quantity: quantity.value || null, unit: unit.value || null };
    };
  }
  form.onsubmit = (event) => {
    event.preventDefault();
    const table = { columns, law: form.law.value || null, statement: form.statement.value };
    correct({ tables: { ...corrections.tables, [form.dataset.table]: table } });
  };
}

function drawBoxes(scan) {
  let start = null;
  const place = (event) => {
    const page = scan.getBoundingClientRect();
    const shares = [(event.clientX - page.left) / page.width, (event.clientY - page.top) / page.height];
    return shares.map((share) => Math.min(1, Math.max(0, share)));
  };
  const boxTo = ([x, y]) => [Math.min(start[0], x), Math.min(start[1], y), Math.max(start[0], x), Math.max(start[1], y)];
  scan.onpointerdown = (event) => {
    event.preventDefault();
    start = place(event);
    scan.setPointerCapture(event.pointerId);
  };
  scan.onpointermove = (event) => {
    if (!start) return;
    const [x, y, right, bottom] = boxTo(place(event));
    const shape = { x, y, width: right - x, height: bottom - y };
    for (const name in shape) element("drawing").setAttribute(name, shape[name]);
  };
  scan.onpointerup = (event) => {
    if (!start) return;
    const box = boxTo(place(event));
    start = null;
    // The tables are numbered anew, so what was said of them no longer applies.
    if (Math.min(box[2] - box[0], box[3] - box[1]) > SMALLEST_BOX) correct({ boxes: [...corrections.boxes, box], tables: {} });
  };
}

if (element("turns")) {
  element("turns").onchange = ({ target }) => correct({ turns: target.value === "" ? null : Number(target.value), tables: {} });
  element("clear")?.addEventListener("click", () => correct({ boxes: [], tables: {} }));
  drawBoxes(element("scan"));
}
