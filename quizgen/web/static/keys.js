// A strip of keys under the box that last had the cursor, for what a phone's keyboard hides or lacks.
// It takes its own room in the page, so it covers nothing.

import { button, element } from "./dialog.js";

// Each is its face, its name, and what it types if that is not its face.
const MINUS = ["−", "minus", "-"];
const POWER_OF_TEN = ["×10ⁿ", "times ten to the power", "×10^"];
const SUMS = [
  ["(", "left bracket"],
  [")", "right bracket"],
  ["+", "plus"],
  ["×", "times"],
  ["/", "divided by"],
  ["^", "to the power"],
];
const FUNCTIONS = [["√", "square root", "√("], ...["sin", "cos", "tan", "ln"].map((name) => [name, name, `${name}(`])];

const touch = matchMedia("(pointer: coarse)");
const strip = element("div", "keys-strip");
const takesKeys = (box) => box.matches?.(".field input:is([data-number], [data-symbols]):not(:read-only)");
let box = null;
// A phone starts on its number pad, until the student asks for letters.
let letters = false;
strip.setAttribute("role", "group");
strip.setAttribute("aria-label", "Keys");

function type(text) {
  if (box.readOnly) return;
  const { selectionStart: start, selectionEnd: end, value } = box;
  // Two names must not run together into a third.
  const gap = /^\p{L}/u.test(text) && /[\p{L}\d']$/u.test(value.slice(0, start)) ? " " : "";
  const one = text === POWER_OF_TEN[2] && !/[\d)] ?$/.test(value.slice(0, start)) ? "1" : "";
  box.focus({ preventScroll: true });
  box.setRangeText(gap + one + text, start, end, "end");
  box.dispatchEvent(new Event("input", { bubbles: true }));
}

function chooseKeyboards() {
  if (!touch.matches) return;
  for (const number of document.querySelectorAll(".field input[data-number][data-unit]"))
    number.inputMode = letters ? "text" : "decimal";
}

function switchKeyboard() {
  letters = !letters;
  chooseKeyboards();
  // A phone changes its keyboard only when the box takes the cursor afresh.
  box.blur();
  box.focus({ preventScroll: true });
  fill();
}

function fill() {
  const field = box.closest(".field");
  const symbols = [...(field.querySelector("template.symbols")?.content.children ?? [])].map((symbol) => {
    const key = button("", () => type(symbol.dataset.symbol), symbol.dataset.symbol.replaceAll("_", " "));
    key.append(symbol.cloneNode(true));
    return key;
  });
  const isFormula = "symbols" in box.dataset;
  const signs = isFormula ? [MINUS, ...SUMS] : [MINUS, POWER_OF_TEN, ...("sums" in field.dataset ? SUMS : [])];
  const keyOf = ([face, name, text = face]) => button(face, () => type(text), name);
  const others = signs.map(keyOf);
  if (box.inputMode)
    others.push(button(letters ? "123" : "abc", switchKeyboard, letters ? "123, the number pad" : "abc, the letters"));
  strip.replaceChildren();
  for (const keys of [symbols, others, isFormula ? FUNCTIONS.map(keyOf) : []])
    if (keys.length) strip.appendChild(element("div")).append(...keys);
  // A keyboard has all of these, so Tab goes straight on to the next box.
  for (const key of strip.querySelectorAll("button")) key.tabIndex = -1;
}

function attach(target) {
  box = target;
  fill();
  const { top } = box.getBoundingClientRect();
  const line = box.closest(".layout :is(.table, .line)");
  if (line) line.after(strip);
  else box.closest(".field").querySelector(".echo").before(strip);
  // The strip has left a gap further up, and the box must not move from under the finger.
  scrollBy(0, box.getBoundingClientRect().top - top);
}

// The strip stays when the cursor goes to a button, which would otherwise move between the press and the release.
document.addEventListener("focusin", ({ target }) => target !== box && takesKeys(target) && attach(target));
// The box keeps the cursor, and a phone its keyboard.
strip.addEventListener("mousedown", (event) => event.preventDefault());
document.addEventListener("replaced", chooseKeyboards);
chooseKeyboards();
