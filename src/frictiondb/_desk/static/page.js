// A file's page. Turning the scan or drawing on it has it read again; a click on it chooses a cell of the grid.

import { element, follow, post, reasonOf, showError } from "./asking.js";
import { routeOf, seenVersion } from "./changes.js";
import "./facts.js";
import { cellOnScan, choose, placeOf } from "./selection.js";

/** A smaller box, as a share of the page, was only a click. */
const SMALLEST_BOX = 0.02;

const grid = element("typing") && (await import("./grid.js"));
const corrections = () => JSON.parse(element("found").dataset.corrections);

/** The tables are numbered anew, so what a correction said of them by number no longer applies. */
async function correct(changes) {
  showError(null);
  scrollTo(0, 0);
  try {
    const route = `${routeOf("corrections")}&version=${seenVersion()}`;
    const job = await follow(await post(route, { ...corrections(), ...changes, tables: {} }));
    if (job.state === "done" || job.error?.includes("no table was found")) location.reload();
    else showError(reasonOf(job));
  } catch (error) {
    showError(error.message);
  }
}

function watch(scan) {
  let start = null;
  const place = (event) => {
    const page = scan.getBoundingClientRect();
    const shares = [(event.clientX - page.left) / page.width, (event.clientY - page.top) / page.height];
    return shares.map((share) => Math.min(1, Math.max(0, share)));
  };
  const boxTo = ([x, y]) => [Math.min(start[0], x), Math.min(start[1], y), Math.max(start[0], x), Math.max(start[1], y)];
  const draw = ([x, y, right, bottom]) => {
    const shape = { x, y, width: right - x, height: bottom - y };
    for (const name in shape) element("drawing").setAttribute(name, shape[name]);
  };
  scan.onpointerdown = (event) => {
    event.preventDefault();
    start = place(event);
    scan.setPointerCapture(event.pointerId);
  };
  scan.onpointermove = (event) => {
    if (start && element("turns")) draw(boxTo(place(event)));
  };
  scan.onpointerup = (event) => {
    if (!start) return;
    const [box, cell] = [boxTo(place(event)), cellOnScan(start)];
    start = null;
    if (element("turns") && Math.min(box[2] - box[0], box[3] - box[1]) > SMALLEST_BOX) return correct({ boxes: [...corrections().boxes, box] });
    draw([0, 0, 0, 0]);
    grid?.commit();
    if (cell) choose(placeOf(cell));
  };
}

document.addEventListener("change", ({ target }) => {
  if (target.id === "turns") correct({ turns: target.value === "" ? null : Number(target.value) });
});
document.addEventListener("click", ({ target }) => target.id === "clear" && correct({ boxes: [] }));
if (element("scan")) watch(element("scan"));
