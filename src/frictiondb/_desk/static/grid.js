// The grid, worked as a spreadsheet is. The keys go to one field, which lies unseen over the chosen cell until it is typed in.

import { element, showError } from "./asking.js";
import { change } from "./changes.js";
import { activeCell, cellAt, choose, chosen, chosenCells, extent, keepWithinTable, lastPlace, move, placeOf } from "./selection.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
/** In pixels. */
const NARROWEST_FIELD = 140;

const [field, reviewer] = ["typing", "reviewer"].map(element);
/** "idle"; "over", when the cell is being typed over; or "within", when its own text is being changed. */
let mode = "idle";
let isAltered = false;

function setMode(next, text = "") {
  [mode, field.value, isAltered] = [next, text, false];
  field.classList.toggle("open", next !== "idle");
}

function placeField() {
  const cell = activeCell();
  if (!cell) return setMode("idle");
  const [own, work] = [cell, element("work")].map((each) => each.getBoundingClientRect());
  const width = Math.max(own.width, NARROWEST_FIELD);
  const place = { left: Math.min(own.left - work.left, work.width - width), top: own.top - work.top, width, height: own.height };
  for (const name in place) field.style[name] = `${place[name]}px`;
  element("about").textContent = `Row ${chosen.row + 1}, column ${chosen.column + 1}: ${cell.dataset.text || "empty"}. ${cell.title}`;
}

const focus = () => field.focus({ preventScroll: true });

function type({ table, row, column }, texts) {
  const giveBack = () => {
    if (texts.flat().length > 1 || !cellAt(table, row, column)) return;
    choose({ table, row, column });
    setMode("within", texts[0][0]);
    isAltered = true;
  };
  change({ action: "type", table, row, column, texts }, giveBack);
}

export function commit() {
  const [cell, text] = [activeCell(), field.value];
  const isTyped = mode !== "idle" && isAltered && cell;
  setMode("idle");
  if (!isTyped) return;
  cell.textContent = cell.dataset.text = text;
  type(placeOf(cell), [[text]]);
}

/** The chosen cells by row. The places that a merged cell covers are empty. */
function chosenTexts(textOf) {
  const places = chosenCells().map((cell) => ({ ...placeOf(cell), text: textOf(cell) }));
  const [row, column] = ["row", "column"].map((name) => Math.min(...places.map((place) => place[name])));
  const { rows, columns } = extent();
  const texts = Array.from({ length: rows[1] - row + 1 }, () => Array(columns[1] - column + 1).fill(""));
  for (const place of places) texts[place.row - row][place.column - column] = place.text;
  return [{ table: chosen.table, row, column }, texts];
}

const clear = () => type(...chosenTexts(() => ""));

function run(button) {
  commit();
  const [action, detail] = button.dataset.command.split(":");
  const whole = button.closest("[data-table]");
  if (whole) return change({ action, table: Number(whole.dataset.table) });
  if (chosen) focus();
  if (action === "undo" || action === "redo") return change({ action });
  if (!chosen) return showError("Choose a cell first.");
  const { table } = chosen;
  const { rows, columns } = extent();
  const [first, last] = detail === "columns" ? columns : rows;
  if (!detail) change({ action, table, rows, columns });
  else change({ action, table, first, last, [action === "role" ? "role" : "axis"]: detail });
  choose({ table, row: rows[0], column: columns[0] });
}

function open() {
  setMode("within", activeCell().dataset.text.replaceAll("\n", " "));
}

/** What a key does in the grid, or nothing if it is for the field. */
function actionFor({ key, shiftKey, ctrlKey, metaKey }) {
  const back = shiftKey ? -1 : 1;
  const going = (down, across, isExtending) => () => (commit(), move(down, across, isExtending));
  if (key === "Tab") return going(0, back);
  if (key in ARROWS && mode !== "within") return going(...ARROWS[key], shiftKey);
  if (mode !== "idle") return { Enter: going(back, 0), Escape: () => setMode("idle") }[key];
  if (ctrlKey || metaKey) return key === "a" ? () => choose({ ...chosen, row: 0, column: 0 }, lastPlace(chosen.table)) : null;
  const leave = () => activeCell().closest(".scroll").nextElementSibling.querySelector("summary").focus();
  return { Enter: open, F2: open, Delete: clear, Backspace: clear, Escape: leave, Home: () => choose({ ...chosen, column: 0 }) }[key];
}

field.onkeydown = (event) => {
  const action = chosen && !event.isComposing && !event.altKey && actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
};
field.oninput = () => {
  if (mode === "idle") mode = "over";
  field.classList.add("open");
  isAltered = true;
};
// Going to another window, or to give one's name, leaves the field open.
field.onblur = () => document.hasFocus() && reviewer.value.trim() && commit();
field.onpaste = (event) => {
  if (mode !== "idle" || !chosen) return;
  event.preventDefault();
  const lines = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "").split(/\r?\n/);
  type(chosenTexts(() => "")[0], lines.map((line) => line.split("\t")));
};
field.oncopy = field.oncut = (event) => {
  if (mode !== "idle" || !chosen) return;
  event.preventDefault();
  const [, texts] = chosenTexts((cell) => cell.dataset.text.replaceAll("\n", " "));
  event.clipboardData.setData("text/plain", texts.map((line) => line.join("\t")).join("\n"));
  if (event.type === "cut") clear();
};

document.addEventListener("keydown", (event) => {
  const { target, code, key, shiftKey } = event;
  if (target === field ? mode !== "idle" : target.matches("input, textarea")) return;
  const step = (event.ctrlKey || event.metaKey) && { z: shiftKey ? "redo" : "undo", y: "redo" }[key.toLowerCase()];
  const keys = event.altKey && !event.ctrlKey && (shiftKey ? "Shift+" : "") + code.replace("Key", "");
  const button = document.querySelector(step ? `[data-command="${step}"]` : `#tools [data-key="${keys}"]`);
  if (!button) return;
  event.preventDefault();
  run(button);
});

document.addEventListener("mousedown", (event) => {
  const cell = event.target.closest(".editable :is(td, th)");
  if (!cell || event.button) return;
  event.preventDefault();
  commit();
  const table = Number(cell.closest("table").dataset.table);
  const { wholeRow, wholeColumn } = cell.dataset;
  const last = lastPlace(table);
  const own = cell.matches("td") ? placeOf(cell) : { table, row: Number(wholeRow ?? 0), column: Number(wholeColumn ?? 0) };
  const far = cell.matches("td") ? own : { row: Number(wholeRow ?? last.row), column: Number(wholeColumn ?? last.column) };
  choose(event.shiftKey && chosen?.table === table ? chosen : own, { row: far.row, column: far.column });
});
document.addEventListener("mousemove", ({ target, buttons, movementX, movementY }) => {
  const cell = buttons === 1 && (movementX || movementY) && mode === "idle" && target.closest?.(".editable td");
  if (cell && placeOf(cell).table === chosen?.table && document.activeElement === field) choose(chosen, placeOf(cell));
});
document.addEventListener("dblclick", ({ target }) => target.closest(".editable td") && open());
document.addEventListener("click", ({ target }) => target.dataset.command && run(target));
document.addEventListener("focusin", ({ target }) => {
  if (target.matches(".editable")) choose(chosen?.table === Number(target.dataset.table) ? chosen : placeOf(target.querySelector("td")));
});
document.addEventListener("chosen", () => (placeField(), focus()));
document.addEventListener("refreshed", () => (keepWithinTable(), placeField()));

document.addEventListener("change", ({ target }) => {
  const { table, part } = target.dataset;
  // A field that a refresh takes away reports a change too, though its twin carries on.
  if (part) queueMicrotask(() => target.isConnected && change({ action: part, table: Number(table), text: target.value }));
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.target === reviewer || event.target.dataset.part === "title")) return;
  event.preventDefault();
  if (chosen) focus();
  else event.target.blur();
});

reviewer.value ||= localStorage.getItem("reviewer") ?? "";
reviewer.onchange = () => localStorage.setItem("reviewer", reviewer.value);
