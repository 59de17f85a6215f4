// The bar that stays at the top of a student's screen. A paper brings its own, and any other page gets one when it needs it.

import { element } from "./dialog.js";

export function bar() {
  const found = document.querySelector(".bar");
  if (found) return found;
  const made = element("div", "bar");
  const main = document.querySelector("main");
  const question = [...main.children].find((child) => child.querySelector(".split"));
  main.insertBefore(made, question ?? main.firstChild);
  return made;
}

// What is in the bar must never hide the box that has the cursor, or the top of a stem.
const heights = new ResizeObserver(([{ target }]) => document.documentElement.style.setProperty("--bar", `${target.offsetHeight}px`));

export function addToBar(control, { first = false } = {}) {
  let aids = bar().querySelector(".aids");
  if (!aids) {
    aids = element("div", "aids");
    bar().insertBefore(aids, bar().querySelector(".state")?.nextSibling ?? bar().firstChild);
    heights.observe(bar());
  }
  aids[first ? "prepend" : "append"](control);
}
