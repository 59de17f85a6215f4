// The bar that stays at the top of a student's screen. A paper brings its own, and any other page gets one when it needs it.

import { element } from "./dialog.js";

let found = null;

function place() {
  const question = document.querySelector("main .split")?.closest(".question");
  if (question) question.before(found);
  else document.querySelector("main").prepend(found);
}

export function bar() {
  found ??= document.querySelector(".bar") ?? element("div", "bar");
  if (!found.isConnected) place();
  return found;
}

// Practice replaces its form at each check, and the bar stands in that.
document.addEventListener("replaced", () => found && bar());

// What is in the bar must never hide the box that has the cursor, or the top of a stem.
const heights = new ResizeObserver(([{ target }]) =>
  document.documentElement.style.setProperty("--bar", `${target.offsetHeight}px`),
);

export function addToBar(control, { first = false } = {}) {
  let aids = bar().querySelector(".aids");
  if (!aids) {
    aids = element("div", "aids");
    bar().insertBefore(aids, bar().querySelector(".state")?.nextSibling ?? bar().firstChild);
    heights.observe(bar());
  }
  aids[first ? "prepend" : "append"](control);
}
