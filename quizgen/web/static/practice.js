// Check an answer in place, so that the page keeps its position and the keyboard its focus.
// Without this script the same form posts in the ordinary way.

import { reachable, sayLost } from "./connection.js";
import { keptTexts } from "./kept.js";
import { showTicks } from "./site.js";

let latest = 0;
let leaving = false;

function leave(form, button) {
  leaving = true;
  form.requestSubmit(button);
  leaving = false;
}

// What was typed or ticked, for the last few sets of numbers, comes back after a reload.
const kept = keptTexts("practice");
const exercise = () => document.getElementById("exercise");
const page = () => exercise()?.dataset.kept;
const isTick = (control) => ["checkbox", "radio"].includes(control.type);
const keyOf = (control) => (isTick(control) ? `${control.name}=${control.value}` : control.name);
const controls = (form) =>
  [...form.elements].filter(
    ({ name, type }) => /^(answer|step|point)-/.test(name) && !["hidden", "submit"].includes(type),
  );
const entries = (form) =>
  Object.fromEntries(
    controls(form).map((control) => [keyOf(control), isTick(control) ? control.checked : control.value]),
  );

function restore(form, typed) {
  for (const control of controls(form)) {
    if (keyOf(control) in typed) control[isTick(control) ? "checked" : "value"] = typed[keyOf(control)];
  }
  showTicks(form);
}

// Only what the server has not seen is kept, so that it never hides a later answer from another device.
const served = new WeakMap();
function keep() {
  if (!page()) return;
  const before = served.get(exercise());
  const typed = Object.fromEntries(Object.entries(entries(exercise())).filter(([key, value]) => value !== before[key]));
  kept.put(page(), { time: Date.now(), typed });
  for (const [old] of kept
    .all()
    .sort(([, a], [, b]) => b.time - a.time)
    .slice(20))
    kept.drop(old);
}

document.addEventListener("input", keep);
if (page()) {
  served.set(exercise(), defaults(exercise()));
  restore(exercise(), kept.get(page())?.typed ?? {});
}

function defaults(form) {
  const untouched = form.cloneNode(true);
  untouched.reset();
  return entries(untouched);
}

// Bring what a check or a hint has said into view, but never push the box that was checked off the top.
function reveal(attempt) {
  const field = document.activeElement.closest(".steps .field");
  const isLast = attempt === [...exercise().querySelectorAll(".attempt")].at(-1);
  const end = field?.nextElementSibling || (isLast && exercise().querySelector("#finish.card")) || attempt;
  const { offsetTop, height } = visualViewport;
  const hidden = end.getBoundingClientRect().bottom + 16 - (offsetTop + height);
  const room =
    (field ?? attempt).getBoundingClientRect().top -
    offsetTop -
    (document.querySelector(".bar")?.offsetHeight ?? 0) -
    64;
  if (hidden > 0 && room > 0) scrollBy(0, Math.min(hidden, room));
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.id !== "exercise" || leaving) return;
  event.preventDefault();
  if (event.submitter?.hasAttribute("data-leaves")) return (await reachable()) && leave(form, event.submitter);
  const turn = ++latest;
  // Safari gives a button no focus when it is pressed.
  const attempt = (event.submitter?.closest(".attempt") ?? document.activeElement.closest(".attempt"))?.id;
  const body = new FormData(form, event.submitter);
  const response = await fetch(form.action, { method: "POST", body, signal: AbortSignal.timeout?.(20000) }).catch(
    () => null,
  );
  const html = await response?.text().catch(() => null);
  if (turn !== latest) return;
  const reply = new DOMParser().parseFromString(html ?? "", "text/html");
  // A page that is none of ours is from a proxy that cannot reach the server.
  if (!reply.getElementById("main")) return sayLost("That was not sent.");
  sayLost(null);
  const fresh = reply.getElementById("exercise");
  // A refusal has a page of its own, which says why.
  if (!response.ok || !fresh) return leave(form, event.submitter);
  served.set(fresh, entries(fresh));
  // The student may have typed on while the answer was being checked.
  restore(fresh, entries(form));
  for (const { id } of form.querySelectorAll("details[id][open]"))
    fresh.querySelector(`#${CSS.escape(id)}`)?.setAttribute("open", "");
  const focused = document.activeElement.id;
  const top = attempt && document.getElementById(attempt)?.getBoundingClientRect().top;
  form.replaceWith(fresh);
  keep();
  document.dispatchEvent(new Event("replaced"));
  const here = attempt && document.getElementById(attempt);
  const target = (focused && document.getElementById(focused)) || here;
  // A button that has done its work is gone. To give the box the cursor instead would bring up a phone's keyboard.
  if (target && target === here) here.tabIndex = -1;
  target?.focus({ preventScroll: true });
  if (target?.type === "text") target.setSelectionRange(target.value.length, target.value.length);
  if (here) scrollBy(0, here.getBoundingClientRect().top - top);
  if (here) reveal(here);
  const said = here
    ? here.querySelectorAll(".outcome, .refused, .hint:last-child, .model-answer, .given")
    : fresh.querySelectorAll(".score-so-far, .next .total");
  document.getElementById("announcement").textContent = [...said].map((each) => each.textContent).join(" ");
});
