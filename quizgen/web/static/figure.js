// A figure, enlarged. A chart that states its scales also gets a cross-hair.

import { button, dialog, element } from "./dialog.js";

const ZOOMS = [1, 1.6, 2.5, 4, 6];
// In points on the printed chart, whose finest grid lines are about three apart.
const NUDGE = 0.5;
const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

function scale(stated) {
  const [length, first, last] = stated.split(" ").map(Number);
  const at = (points) =>
    stated.endsWith("log") ? first * (last / first) ** (points / length) : first + ((last - first) * points) / length;
  // With just enough decimals for each nudge to show.
  function reading(points) {
    const places = Math.ceil(-Math.log10(Math.abs(at(points + NUDGE) - at(points))));
    return at(points)
      .toFixed(Math.min(20, Math.max(0, places)))
      .replace(/^-(?=[0.]*$)/, "")
      .replace("-", "−");
  }
  return { length, reading, within: (points) => Math.min(length, Math.max(0, points)) };
}

function crossHair(svg, stage, controls) {
  const [across, up] = [scale(svg.dataset.x), scale(svg.dataset.y)];
  const { xLabel, yLabel } = svg.dataset;
  const lines = document.createElementNS(svg.namespaceURI, "path");
  const readout = element("p", "readout", "Tap to place the cross-hair; + zooms in.");
  let [x, y] = [across.length / 2, up.length / 2];
  lines.classList.add("cross-hair");
  readout.setAttribute("role", "status");
  svg.append(lines);

  function place(newX, newY) {
    [x, y] = [across.within(newX), up.within(newY)];
    lines.setAttribute("d", `M0 ${-y}H${across.length}M${x} 0V${-up.length}`);
    readout.textContent = `${xLabel || "Horizontal"}: ${across.reading(x)} · ${yLabel || "Vertical"}: ${up.reading(y)}`;
  }
  function follow({ clientX, clientY }) {
    const point = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    place(point.x, -point.y);
  }
  const nudge = ([right, upward], steps = 1) => place(x + right * steps * NUDGE, y + upward * steps * NUDGE);

  // A finger that drags scrolls the chart; a mouse that drags moves the cross-hair.
  svg.addEventListener("click", follow);
  svg.addEventListener("pointermove", (event) => event.pointerType === "mouse" && event.buttons && follow(event));
  stage.addEventListener("keydown", (event) => {
    if (!KEYS[event.key]) return;
    event.preventDefault();
    nudge(KEYS[event.key], event.shiftKey ? 20 : 1);
  });
  const arrows = element("span", "row");
  for (const [n, [key, way]] of Object.entries(KEYS).entries()) {
    arrows.append(button("←→↓↑"[n], () => nudge(way), `Move the cross-hair ${key.slice(5).toLowerCase()}`));
  }
  controls.prepend(readout, arrows);
  return () => lines.hasAttribute("d") && new DOMPoint(x, -y).matrixTransform(svg.getScreenCTM());
}

export function enlarge(figure, original) {
  const { box, body: stage } = dialog(original.dataset.x ? "Chart" : "Figure");
  const picture = original.cloneNode(true);
  const controls = element("div", "aid-foot");
  const zooms = element("span", "row");
  const { width, height } = original.getBoundingClientRect();
  const caption = figure.querySelector("figcaption");
  if (caption) box.querySelector("h2").replaceChildren(...caption.cloneNode(true).childNodes);
  stage.classList.add("stage");
  stage.append(picture);
  if (!original.dataset.x) controls.append(element("span", "quiet small", "+ zooms in."));
  controls.append(zooms);
  box.append(controls);
  const aim = original.dataset.x ? crossHair(picture, stage, controls) : () => null;

  let level = 0;
  // The cross-hair, or else what was in the middle, is in the middle afterwards.
  function zoom(change) {
    const view = stage.getBoundingClientRect();
    const before = picture.getBoundingClientRect();
    const centre = aim() || { x: view.left + view.width / 2, y: view.top + view.height / 2 };
    level = Math.min(ZOOMS.length - 1, Math.max(0, level + change));
    const fitting = Math.min(view.width - 8, ((view.height - 8) * width) / height);
    picture.style.width = `${fitting * ZOOMS[level]}px`;
    const after = picture.getBoundingClientRect();
    stage.scrollBy(
      after.left + ((centre.x - before.left) * after.width) / before.width - view.left - view.width / 2,
      after.top + ((centre.y - before.top) * after.height) / before.height - view.top - view.height / 2,
    );
  }
  zooms.append(
    button("−", () => zoom(-1), "Zoom out"),
    button("+", () => zoom(1), "Zoom in"),
  );

  const refit = () => zoom(0);
  addEventListener("resize", refit);
  box.addEventListener("close", () => {
    removeEventListener("resize", refit);
    box.remove();
  });
  document.body.append(box);
  box.showModal();
  stage.focus();
  refit();
}
