// What every page has: posting with the forgery token, forms that act once, and the live "read as" line.

import { attempt } from "./kept.js";
import "./overflow.js";

const meta = (name) => document.querySelector(`meta[name="${name}"]`);

// For a refusal that has no words of ours, as from a proxy in front of the server.
const UNWORDED = {
  413: "That is more than the server accepts at once. Send a smaller file.",
  other: "The server could not do that just now. Try again.",
};

// Post `fields` and give back the JSON. A refusal throws, with its `status`; a lost connection has none.
export async function post(url, fields, { seconds = 15, again = true } = {}) {
  const body = new FormData();
  for (const [name, value] of fields instanceof FormData ? fields : Object.entries(fields)) body.append(name, value);
  body.set("form-token", meta("form-token").content);
  const response = await fetch(url, {
    method: "POST",
    body,
    headers: { Accept: "application/json" },
    signal: AbortSignal.timeout?.(seconds * 1000),
  });
  if (response.ok) return response.json();
  const { error, token } = await response.json().catch(() => ({}));
  if (again && token && token !== meta("form-token").content) {
    // The browser lost its cookie while the page was open, and has just been given another.
    meta("form-token").content = token;
    for (const field of document.getElementsByName("form-token")) field.value = token;
    return post(url, fields, { seconds, again: false });
  }
  throw Object.assign(new Error(error ?? UNWORDED[response.status] ?? UNWORDED.other), { status: response.status });
}

// Back fetches a page afresh, with a new `once` in each form (see web/once.py). So the form that was sent last
// gets its old one again. Any other is new, since what it did may have been undone meanwhile.
document.addEventListener("submit", ({ target }) => {
  if (!target.elements.once) return;
  const sent = { once: target.elements.once.value, action: target.getAttribute("action"), page: location.pathname };
  attempt(() => sessionStorage.setItem("quizgen:sent", JSON.stringify(sent)));
});
addEventListener("pageshow", ({ persisted }) => {
  if (!persisted && performance.getEntriesByType("navigation")[0]?.type !== "back_forward") return;
  const sent = attempt(() => JSON.parse(sessionStorage.getItem("quizgen:sent")));
  for (const field of document.getElementsByName("once")) {
    const same = sent?.page === location.pathname && sent.action === field.form.getAttribute("action");
    field.value = same ? sent.once : crypto.getRandomValues(new Uint32Array(4)).join("-");
  }
});

// A question, a preview or a refusal answers a post, and Back can show only the browser's error in its place.
// So as it is left, it gives its place in the history to the page on which the form began.
addEventListener("pageshow", () => {
  if (!meta("posted")) attempt(() => sessionStorage.setItem("quizgen:fetched", location.pathname + location.search));
});
function leavePostedPage() {
  const fetched = meta("posted") && attempt(() => sessionStorage.getItem("quizgen:fetched"));
  if (!fetched) return;
  for (const form of document.querySelectorAll("form:not([action])")) form.setAttribute("action", location.href);
  history.replaceState(null, "", fetched);
}
addEventListener("submit", ({ defaultPrevented }) => defaultPrevented || leavePostedPage());
addEventListener("click", ({ target, defaultPrevented }) => {
  if (!defaultPrevented && target.closest("a[href^='/']:not([target], [download])")) leavePostedPage();
});

// The second half of a double click can land on the next page, on a button that nobody has read.
let clicked = false;
document.addEventListener(
  "click",
  (event) => {
    if (event.detail > 1 && !clicked && event.target.closest("form button")) event.preventDefault();
    else clicked = true;
  },
  true,
);

async function showReading(input) {
  const typed = input.value;
  const { unit, decimal, symbols } = input.dataset;
  const fields = { typed, unit, decimal, ...(symbols === undefined ? {} : { symbols }) };
  if (input.closest("[data-sums]")) fields.sums = "yes";
  const nothing = { message: "", readable: true };
  const said = await post(meta("read-url").content, fields).catch(() => nothing);
  const line = document.getElementById(`${input.id}-echo`);
  if (input.value !== typed || !line) return;
  // The server writes this from the parsed formula, and never from what was typed.
  if (said.html) line.innerHTML = said.html;
  else line.textContent = said.message;
  line.classList.toggle("refused", !said.readable);
  input.setAttribute("aria-invalid", !said.readable);
}

const timers = new WeakMap();

document.addEventListener("input", ({ target }) => {
  if (!target.matches("input[data-unit]")) return;
  clearTimeout(timers.get(target));
  timers.set(target, setTimeout(showReading, 300, target));
});

// Several right options: the ticks and the box that holds the answer follow each other.
document.addEventListener("input", ({ target }) => {
  const ticked = target.closest("[data-ticks]");
  const group = ticked ?? document.querySelector(`[data-ticks="${CSS.escape(target.id)}"]`);
  if (!group) return;
  const box = document.getElementById(group.dataset.ticks);
  const ticks = [...group.querySelectorAll("input")];
  if (ticked) {
    box.value = ticks
      .filter((tick) => tick.checked)
      .map((tick) => tick.value)
      .join(", ");
    box.dispatchEvent(new Event("input", { bubbles: true }));
  } else if (document.activeElement === box) {
    showTicks(group.parentElement);
  }
});

export function showTicks(within) {
  for (const group of within.querySelectorAll("[data-ticks]")) {
    const named = within
      .querySelector(`#${CSS.escape(group.dataset.ticks)}`)
      .value.toUpperCase()
      .split(/[\s,;]+/);
    for (const tick of group.querySelectorAll("input")) tick.checked = named.includes(tick.value.toUpperCase());
  }
}
