// Requests to the desk, and the progress of a file that is being read.

const POLL_MS = 250;

export const element = (id) => document.getElementById(id);

export function showError(message) {
  element("error").textContent = message ?? "";
  element("error").hidden = !message;
}

/** Gives the response, or throws the desk's own reason. */
export async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Error("The desk does not answer, so nothing was saved. Start it again.");
  });
  if (response.ok) return response;
  const text = await response.text();
  throw new Error(text.startsWith("{") ? JSON.parse(text).error : text);
}

export const json = async (url, options) => (await request(url, options)).json();

export const post = (url, body) => json(url, { method: "POST", body: JSON.stringify(body) });

/** Shows the progress of a job until it ends, and gives its last state. */
export async function follow(job) {
  const box = element("progress");
  const [bar, label] = box.children;
  element("cancel").onclick = () => json("/job", { method: "DELETE" });
  box.hidden = false;
  try {
    while (job.state === "reading") {
      const hasPages = job.total > 1;
      label.textContent = `Reading ${job.name}` + (hasPages ? `: ${job.done} of ${job.total} pages` : "");
      if (hasPages) bar.value = job.done / job.total;
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      job = await json("/job");
    }
  } finally {
    box.hidden = true;
  }
  return job;
}

export const reasonOf = (job) => job.error ?? "Cancelled. The pages that were read are kept.";
