// The queue. The cells ahead are fetched beforehand, and a decision is called saved only when the desk says so.

import { element, json, post, request, showError } from "./asking.js";

const AHEAD = 3;
const DECISIONS = {
  Enter: { kind: "accept" },
  i: { kind: "illegible" },
  b: { kind: "blank" },
  A: { kind: "accept", whole_finding: true },
  I: { kind: "illegible", whole_finding: true },
  B: { kind: "blank", whole_finding: true },
};

const [answer, reviewer, why] = ["answer", "reviewer", "why"].map(element);
const fetched = new Map();
const skipped = new Set();
/** What undo takes back, the latest last: a cell, with the numbers of its reviews unless it was skipped. */
const steps = [];
let queue = [];
let isBusy = false;

function cellOf(address) {
  if (!fetched.has(address)) {
    const loading = request(`/cells/${address}`).then(async (response) => {
      const holder = document.createElement("div");
      holder.innerHTML = await response.text();
      await holder.querySelector("img")?.decode().catch(() => {});
      return holder;
    });
    loading.catch(() => fetched.delete(address));
    fetched.set(address, loading);
  }
  return fetched.get(address);
}

/** A decision can settle other cells, so the desk is asked each time what is left. */
async function show(first) {
  const query = new URLSearchParams(location.search);
  query.set("skipped", skipped.size);
  const { left, addresses } = await json(`/queue?${query}`);
  queue = addresses.filter((address) => !skipped.has(address) && address !== first);
  if (first) queue.unshift(first);
  const holder = queue.length ? await cellOf(queue[0]) : document.createElement("div");
  holder.querySelector(".verdict-of")?.setAttribute("hidden", "");
  element("cell").replaceChildren(holder);
  element("cell").dataset.address = queue[0] ?? "";
  element("left").textContent = `${left.toLocaleString("en")} left` + (skipped.size ? `, ${skipped.size} skipped.` : ".");
  element("end").hidden = queue.length > 0;
  answer.value = "";
  queue.slice(1, 1 + AHEAD).forEach(cellOf);
}

async function decide(decision) {
  const [address] = queue;
  const figure = answer.value.trim();
  const typed = figure && decision === DECISIONS.Enter ? { kind: "figure", figure } : {};
  const saved = await post("/decisions", { address, reviewer: reviewer.value, why: why.value, ...decision, ...typed });
  steps.push({ address, numbers: saved.numbers });
  fetched.delete(address);
  element("saved").textContent = saved.numbers.length > 1 ? `Saved ${saved.numbers.length} decisions.` : `Saved: ${saved.verdict}.`;
  await show();
}

async function undo() {
  const { address, numbers } = steps.at(-1);
  if (numbers) await post("/undoings", { numbers, reviewer: reviewer.value });
  steps.pop();
  skipped.delete(address);
  element("saved").textContent = "Undone.";
  await show(address);
}

async function skip() {
  skipped.add(queue[0]);
  steps.push({ address: queue[0] });
  element("saved").textContent = "Skipped.";
  await show();
}

function actionFor(key) {
  if (key === "u") return steps.length ? undo : null;
  if (!queue.length) return key === "Enter" ? async () => element("end").querySelector("a").click() : null;
  if (key === "s") return skip;
  if (key === "f") return async () => element("cell").querySelector(".verdict-of").toggleAttribute("hidden");
  return key in DECISIONS ? () => decide(DECISIONS[key]) : null;
}

/** A key that comes before the next cell is shown would decide a cell that nobody has seen, so it is dropped. */
async function press(key) {
  const action = actionFor(key);
  if (!action || isBusy) return;
  isBusy = true;
  showError(null);
  try {
    await action();
  } catch (error) {
    element("saved").textContent = "";
    showError(error.message);
  } finally {
    isBusy = false;
    (reviewer.value.trim() ? answer : reviewer).focus();
  }
}

answer.onkeydown = (event) => {
  const isCommand = event.key === "Enter" || /^[isbufAIB]$/.test(event.key);
  if (!isCommand || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (!event.repeat) press(event.key);
};
for (const field of [reviewer, why]) {
  field.onkeydown = (event) => {
    if (event.key === "Enter") answer.focus();
  };
}
document.onclick = ({ target }) => {
  const key = target.closest("[data-key]")?.dataset.key;
  if (key) press(key);
};

reviewer.value ||= localStorage.getItem("reviewer") ?? "";
reviewer.onchange = () => localStorage.setItem("reviewer", reviewer.value);
await show().catch((error) => showError(error.message));
(reviewer.value.trim() ? answer : reviewer).focus();
