// Sends edits to the desk one at a time, in the order of making, and then shows the page as it has become.

import { element, post, request, showError } from "./asking.js";

const waiting = [];
/** The state of the page that the person is looking at. The desk refuses an edit that was made on another. */
let { version } = element("found").dataset;
let isSending = false;

export const seenVersion = () => version;
export const routeOf = (name) => `${element("found").dataset.url}/${name}${element("found").dataset.query}`;

/** `ifRefused` is called once the page is up to date again, to give back what was typed. */
export function change(edit, ifRefused) {
  waiting.push({ edit, ifRefused });
  if (!isSending) send();
}

async function send() {
  let refused = [];
  isSending = true;
  showError(null);
  element("saved").textContent = "Saving…";
  try {
    while (waiting.length) {
      ({ version } = await post(routeOf("edits"), { version, reviewer: element("reviewer").value, edit: waiting[0].edit }));
      waiting.shift();
      if (!waiting.length) await refresh(false);
    }
  } catch (error) {
    await refresh(true).catch(() => {});
    // Those behind it were made on the same view.
    refused = waiting.splice(0);
    const typed = refused.flatMap(({ edit }) => edit.texts?.flat() ?? edit.text ?? []).filter(Boolean);
    showError(error.message + (typed.length ? ` Not saved: ${typed.join(" · ")}` : ""));
  }
  isSending = false;
  element("saved").textContent = refused.length ? "Not saved" : "Saved";
  refused[0]?.ifRefused?.();
  if (!element("reviewer").value.trim()) element("reviewer").focus();
}

/** A change from elsewhere counts as seen only after the person has been told of it. */
async function refresh(isTold) {
  const fresh = new DOMParser().parseFromString(await (await request(location.href)).text(), "text/html");
  if (waiting.length && !isTold) return;
  const field = document.activeElement.closest("#tables :is(textarea, form)") && document.activeElement;
  const fields = () => [...document.querySelectorAll("#tables :is(textarea, input, select, button)")];
  const position = fields().indexOf(field);
  for (const { id } of document.querySelectorAll("details[open][id]")) fresh.getElementById(id)?.setAttribute("open", "");
  for (const old of document.querySelectorAll("[data-fresh]")) old.replaceWith(fresh.getElementById(old.id));
  if (isTold) ({ version } = element("found").dataset);
  document.dispatchEvent(new Event("refreshed"));
  // Someone may have moved on to a field while the last edit was being saved.
  const twin = fields()[position];
  if (!twin || twin.name !== field.name || twin.tagName !== field.tagName) return;
  if (field.value !== field.defaultValue && "defaultValue" in field) twin.value = field.value;
  twin.focus({ preventScroll: true });
}
