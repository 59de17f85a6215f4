// Aids to reading a question on any page: the data sheet one tap away, and figures that can be enlarged.

import { addToBar } from "./bar.js";
import { button, dialog } from "./dialog.js";
import { enlarge } from "./figure.js";

function offerDataSheet() {
  const source = document.getElementById("data-sheet");
  if (!source) return;
  const { box, body } = dialog("Data sheet");
  body.classList.add("question");
  body.append(...[...source.querySelectorAll(".data-section")].map((each) => each.cloneNode(true)));
  // It stays in the page when it is closed, and so opens again where it was left.
  let place = 0;
  body.addEventListener("scroll", () => box.open && (place = body.scrollTop));
  const opener = button("Data sheet", () => {
    if (!box.isConnected) document.body.append(box);
    box.showModal();
    body.scrollTop = place;
  });
  addToBar(opener);
}

function offerFigures() {
  for (const figure of document.querySelectorAll(".question figure:not(:has(.enlarge))")) {
    const picture = figure.querySelector(":scope > :is(svg, img)");
    if (!picture) continue;
    const opener = button(picture.dataset.x ? "Enlarge and read" : "Enlarge", () => enlarge(figure, picture));
    opener.className = "link enlarge";
    picture.addEventListener("click", () => opener.click());
    figure.append(opener);
  }
}

offerDataSheet();
offerFigures();
// Practice replaces its form at each check.
new MutationObserver((changes) => {
  if (changes.some(({ addedNodes }) => [...addedNodes].some((node) => node.querySelector?.("figure")))) offerFigures();
}).observe(document.body, { childList: true, subtree: true });
