// Keeps a question's stem and figures by the part in hand: beside it on a wide screen, and one tap away on a narrow one.
// The bar also lists the parts, or a whole paper's questions.

import { addToBar, bar } from "./bar.js";
import { button, dialog, element } from "./dialog.js";
import { enlarge } from "./figure.js";

const wide = matchMedia("(min-width: 60rem)");
const splits = () => [...document.querySelectorAll("main .split")];
const partsOf = (split) => [...split.querySelectorAll(":scope > .parts > .part")];
const markerOf = (part) => part.querySelector(".marker").textContent;
const links = element("nav", "part-links");
// Where each figure that stands beside its part came from.
const homes = new Map();
let inHand = null;

// A part's own figure joins the stem while there is room, since the part's later boxes need it as much as its first.
function placeFigures() {
  for (const [holder, home] of homes) {
    home.replaceWith(holder.lastChild);
    holder.remove();
  }
  homes.clear();
  if (!wide.matches) return;
  for (const split of splits()) {
    for (const part of partsOf(split)) {
      for (const figure of part.querySelectorAll(":scope > .part-body > figure:not(.model)")) {
        const holder = element("div", "part-figure");
        homes.set(holder, document.createComment(""));
        figure.replaceWith(homes.get(holder));
        holder.append(element("p", "quiet small", `For part ${markerOf(part)}`), figure);
        split.querySelector(".stem").append(holder);
      }
    }
    // A stem that is taller than the screen scrolls, which a keyboard can do only if it takes the focus.
    const stem = split.querySelector(".stem");
    if (stem.hasChildNodes()) stem.tabIndex = 0;
  }
}

// The box with the cursor if it can be seen, and otherwise whatever has reached the upper part of the screen.
function find() {
  const { top, bottom } = document.activeElement.getBoundingClientRect();
  const focused =
    top >= 0 && bottom <= innerHeight && document.activeElement.closest(".split") && document.activeElement;
  const reached = (all) =>
    all.find((one) => focused && one.contains(focused)) ??
    all.findLast((one) => one.getBoundingClientRect().top < innerHeight * 0.4) ??
    all[0];
  const split = reached(splits().filter((one) => !one.closest("details:not([open])")));
  return { split, part: split && reached(partsOf(split)) };
}

// Each is where it leads, its face and its name.
function places(split) {
  if (splits().length > 1)
    return splits().map((one, place) => [one.closest(".question"), `Q${place + 1}`, `Go to Q${place + 1}`]);
  const parts = split ? partsOf(split) : [];
  return (parts.length > 1 ? parts : []).map((part) => [
    part,
    markerOf(part).replace(/[()]/g, ""),
    `Go to part ${markerOf(part)}`,
  ]);
}

function showPlace({ split, part }) {
  opener.hidden = !split;
  opener.textContent = splits().length > 1 ? `Question ${splits().indexOf(split) + 1}` : "Question";
  const all = places(split);
  // The buttons are kept while they can be, since one of them may have the focus.
  if (all.some(([place], n) => links.children[n]?.place !== place) || all.length !== links.children.length) {
    links.replaceChildren(
      ...all.map(([place, face, name]) =>
        Object.assign(
          button(face, () => goTo(place), name),
          { place },
        ),
      ),
    );
  }
  for (const link of links.children) link.ariaCurrent = link.place.contains(part ?? split ?? null) ? "step" : null;
  links.scrollLeft = (links.querySelector("[aria-current]")?.offsetLeft ?? 0) - links.clientWidth / 2;
}

function goTo(place) {
  place.closest("details")?.setAttribute("open", "");
  place.scrollIntoView();
  Object.assign(place.querySelector("h2, .marker") ?? place, { tabIndex: -1 }).focus({ preventScroll: true });
}

function follow() {
  const now = find();
  if (inHand && now.split === inHand.split && now.part === inHand.part) return;
  const [figure] = [...homes].find(([, home]) => now.part?.contains(home)) ?? [];
  if (figure) figure.parentElement.scrollTo({ top: figure.offsetTop, behavior: "smooth" });
  inHand = now;
  showPlace(now);
}

// The stem, any earlier part's figure or table, and the opening words of the part in hand.
function showStem() {
  const { split, part: current } = inHand;
  const { box, body } = dialog(split.closest(".question")?.querySelector("h2:not(.unseen)")?.textContent ?? "Question");
  const copies = (nodes) => [...nodes].map((node) => node.cloneNode(true));
  body.classList.add("question");
  body.append(...copies(split.querySelector(".stem").childNodes));
  for (const part of partsOf(split)) {
    const wanted =
      part === current ? ":not(.item, .part, .layout, .model, .keys-strip)" : ":is(figure:not(.model), .table)";
    const given = part.querySelectorAll(`:scope > .part-body > ${wanted}`);
    if (given.length) body.append(element("h3", "", `Part ${markerOf(part)}`), ...copies(given));
    if (part === current) break;
  }
  body.addEventListener("click", ({ target }) => {
    const figure = target.closest("figure");
    const picture = figure?.querySelector(":scope > :is(svg, img)");
    if (picture) enlarge(figure, picture);
  });
  box.addEventListener("close", () => box.remove());
  document.body.append(box);
  box.showModal();
}

const opener = button("Question", showStem);

if (splits().length) {
  opener.className = "show-stem";
  addToBar(opener, { first: true });
  links.setAttribute("aria-label", "Jump to");
  bar().querySelector(".aids").before(links);
  placeFigures();
  follow();
  wide.addEventListener("change", placeFigures);
  for (const name of ["scroll", "focusin", "toggle"])
    document.addEventListener(name, follow, { capture: true, passive: true });
  // Practice replaces its form at each check, and the stem must stay where it was scrolled to.
  const scrolled = [];
  document.addEventListener(
    "scroll",
    ({ target }) => target.matches?.(".stem") && (scrolled[splits().indexOf(target.parentElement)] = target.scrollTop),
    true,
  );
  document.addEventListener("replaced", () => {
    placeFigures();
    splits().forEach((split, place) => (split.querySelector(".stem").scrollTop = scrolled[place] ?? 0));
    inHand = find();
    showPlace(inHand);
  });
}
