// What is too wide for a phone. A browser never breaks a formula, so this does, before its signs.
// Whatever still does not fit scrolls sideways, says so, and is within the keyboard's reach.

const MATHML = "http://www.w3.org/1998/Math/MathML";
const isGap = (node) => node.localName === "mspace" && parseFloat(node.getAttribute("width")) >= 1;
const isSign = (signs) => (node) =>
  node.localName === "mo" && signs.includes(node.textContent) && !node.hasAttribute("form");
const unbracketed = (isBreak) => (node, depth) => depth <= 0 && isBreak(node);
// The places at which to break, from the best to the worst.
const BREAKS = [
  isGap,
  isSign("=≈≤≥<>⇒"),
  unbracketed(isSign("+−")),
  unbracketed(isSign("×")),
  isSign("+−"),
  isSign("×"),
];
const overflows = (box) => box.scrollWidth > box.clientWidth + 1;

function piece(nodes) {
  const math = document.createElementNS(MATHML, "math");
  math.setAttribute("displaystyle", "true");
  math.append(...nodes);
  return math;
}

function cut(math, isBreak) {
  const runs = [[]];
  let depth = 0;
  for (const node of math.children) {
    if (node.localName === "mo") depth += "([".includes(node.textContent) - ")]".includes(node.textContent);
    if (isBreak(node, depth) && runs.at(-1).length) {
      runs.push([]);
      // A sign that starts a piece would otherwise be spaced as a prefix.
      if (node.localName === "mo") node.setAttribute("form", "infix");
    }
    runs.at(-1).push(node);
  }
  math.replaceWith(...runs.map(piece));
}

// Aligned lines give up their alignment, and each starts a line of its own.
function lines(math) {
  const table = math.childElementCount === 1 && math.querySelector(":scope > mtable[displaystyle=true]");
  const rows = table
    ? [...table.children].map((row) => [...row.children].flatMap((cell) => [...cell.children]))
    : [[...math.children]];
  return rows.map((nodes) => {
    const line = Object.assign(document.createElement("span"), { className: "formula-line" });
    line.append(piece(nodes));
    return line;
  });
}

function wrap(formula) {
  const whole = formula.querySelector(":scope > math");
  if (whole) whole.replaceWith(...lines(whole));
  for (const isBreak of BREAKS) {
    for (const math of formula.querySelectorAll("math")) {
      if (math.getBoundingClientRect().width > formula.clientWidth) cut(math, isBreak);
    }
  }
}

const widths = new ResizeObserver((entries) => {
  // Breaking changes a height, which must not be done while sizes are being reported.
  requestAnimationFrame(() => {
    for (const { target } of entries) {
      if (target.matches(".formula") && overflows(target)) wrap(target);
      target.classList.toggle("overflows", overflows(target));
      if (overflows(target)) target.tabIndex = 0;
      else target.removeAttribute("tabindex");
    }
  });
});

function watch(root) {
  for (const box of root.querySelectorAll?.(".formula, .question .table") ?? []) widths.observe(box);
}

watch(document);
new MutationObserver((changes) => changes.forEach(({ addedNodes }) => addedNodes.forEach(watch))).observe(
  document.body,
  { childList: true, subtree: true },
);
