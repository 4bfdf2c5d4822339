// Giving a source its title and citation, and removing it.

import { element, json, post, showError } from "./asking.js";

const form = element("citing");
const { url } = form.dataset;

form.onsubmit = async (event) => {
  event.preventDefault();
  showError(null);
  element("saved").textContent = "";
  try {
    await post(url, Object.fromEntries(new FormData(form)));
    element("saved").textContent = "Saved";
  } catch (error) {
    showError(error.message);
  }
};

element("remove").onclick = async ({ target }) => {
  if (!confirm(`${target.textContent}? ${element("lost").textContent}`)) return;
  try {
    // The desk refuses if more reviews or edits have been made than this page told of.
    await json(`${url}?reviews=${target.dataset.reviews}&edits=${target.dataset.edits}`, { method: "DELETE" });
    location.assign("/");
  } catch (error) {
    showError(error.message);
  }
};
