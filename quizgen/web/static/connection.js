// A lost connection keeps the page, and says so. Left to itself, a browser would put its own error in the page's place.

import { bar } from "./bar.js";
import { element } from "./dialog.js";

const SECONDS = 4;
const notice = element("p", "notice bad lost");
let timer = null;
let lastReached = 0;
notice.setAttribute("role", "alert");

// `what` is a sentence on what has just failed, if anything has. Null takes the notice away.
export function sayLost(what = "") {
  clearTimeout(timer);
  if (what === null) return notice.remove();
  notice.className = "notice bad lost";
  const typed = document.querySelector("main :is(input[type=text], textarea)") ? "Your answers stay on this page." : "";
  notice.textContent = `The connection is lost. ${what} ${typed}`.trim();
  bar().append(notice);
  watch(Boolean(what));
}

const answers = () =>
  fetch(document.querySelector("link[rel=icon]").href, {
    method: "HEAD",
    cache: "no-store",
    signal: AbortSignal.timeout?.(SECONDS * 2000),
  }).then(
    ({ ok }) => ok,
    () => false,
  );

function watch(somethingFailed) {
  clearTimeout(timer);
  timer = setTimeout(async () => {
    if (!(await answers())) return watch(somethingFailed);
    if (!somethingFailed) return notice.remove();
    notice.className = "notice good lost";
    notice.textContent = "The connection is back. Try again.";
    timer = setTimeout(() => notice.remove(), SECONDS * 3000);
  }, SECONDS * 250);
}

// Ask before a step that leaves the page.
export async function reachable() {
  const reached = await answers();
  if (reached) lastReached = Date.now();
  sayLost(reached ? null : "That was not sent.");
  return reached;
}

// A device with no network can still reach a server that runs on it, so a recent answer outweighs what it says.
const isOffline = () => !navigator.onLine && Date.now() - lastReached > SECONDS * 1000;
const mayBeLost = () => isOffline() || (notice.isConnected && notice.matches(".bad"));

// While the connection is in doubt, a link or a form goes ahead only once the server has answered.
async function hold(event, again) {
  if (event.defaultPrevented || !mayBeLost()) return;
  event.preventDefault();
  if (await reachable()) again();
}

addEventListener("submit", (event) => hold(event, () => event.target.requestSubmit(event.submitter)));
addEventListener("click", (event) => {
  const link = event.target.closest?.("a[href]:not([target], [download], [href^='#'])");
  if (link) hold(event, () => link.click());
});
// A paper that saves as it is typed has its own status, which also names what is not saved.
addEventListener("offline", async () => document.getElementById("paper") || (await answers()) || sayLost());
