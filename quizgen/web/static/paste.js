// Pasting cells from a spreadsheet into a table of boxes. They fill it from the box that has the cursor.

import { post } from "./site.js";

const boxIn = (cell) => cell?.querySelector(".in-place :is(input[type=text], select)");
const isWords = (text) => text !== "" && !/^[-−+£$€]?\s?[.,]?\d/.test(text);

function cellsOf(text) {
  const rows = text.replace(/(\r?\n)+$/, "").split(/\r\n|\r|\n/);
  return rows.map((row) => row.split("\t").map((cell) => cell.trim()));
}

// Each box with its text, or null if the cells would run off the table. Printed cells are passed over.
function fitted(cells, start) {
  const below = [...start.closest("tbody").rows].slice(start.parentElement.sectionRowIndex);
  const boxed = below.filter((row) => boxIn(row.cells[start.cellIndex]));
  const rows = cells.length <= boxed.length ? boxed : below;
  const width = start.parentElement.cells.length - start.cellIndex;
  if (cells.length > rows.length || cells.some((row) => row.slice(width).some(Boolean))) return null;
  return cells
    .flatMap((row, down) => row.map((text, across) => [boxIn(rows[down].cells[start.cellIndex + across]), text]))
    .filter(([box]) => box);
}

// A column also fills a table that runs across, and a row one that runs down.
function turned(cells) {
  if (cells.length === 1) return cells[0].map((text) => [text]);
  return cells.every((row) => row.length === 1) ? [cells.flat()] : null;
}

function valueFor(box, text) {
  if (!box.options) return text;
  const same = (words) => words.trim().toLowerCase() === text.toLowerCase();
  const names = (option) => [option.value, ...option.text.split(/\s{2}/)];
  return [...box.options].find((option) => names(option).some(same))?.value;
}

// The unit in a heading such as "Force (kN)", if it is not the box's own and the server can convert it.
async function otherUnit(heading, box) {
  const unit = heading
    .match(/[([]([^()[\]]+)[)\]]$|\s\/\s?(.+)$/)
    ?.slice(1)
    .find(Boolean)
    .trim();
  if (!unit || box?.dataset.unit === undefined) return "";
  const fields = { typed: `1 ${unit}`, unit: box.dataset.unit };
  const said = await post(document.querySelector('meta[name="read-url"]').content, fields).catch(() => null);
  // With no reply the unit is kept, since leaving it out could change the number.
  if (!said) return unit;
  // The server says nothing of a number that it reads as it was typed.
  return said.readable && said.message ? unit : "";
}

function fill(pairs) {
  for (const [box, value] of pairs) {
    box.value = value;
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

function tell(layout, words, undo) {
  const line = layout.querySelector(".pasted");
  line.textContent = `${words} `;
  line.classList.toggle("refused", !undo);
  if (!undo) return;
  const button = Object.assign(document.createElement("button"), {
    type: "button",
    className: "link",
    textContent: "Undo",
  });
  button.addEventListener("click", () => {
    undo();
    line.textContent = "The boxes are as they were.";
  });
  line.append(button);
}

document.addEventListener("paste", async (event) => {
  const box = document.activeElement;
  const start = box.closest(".layout td");
  let cells = cellsOf(event.clipboardData.getData("text/plain"));
  if (!start || boxIn(start) !== box || cells.flat().length < 2) return;
  event.preventDefault();
  const layout = start.closest(".layout");
  const hasHeading =
    box.matches("[data-number]") && cells.length > 1 && cells[0].some(isWords) && !cells.slice(1).flat().some(isWords);
  let units = [];
  if (hasHeading) {
    units = await Promise.all(
      cells[0].map((heading, across) => otherUnit(heading, boxIn(start.parentElement.cells[start.cellIndex + across]))),
    );
    cells = cells
      .slice(1)
      .map((row) => row.map((text, across) => (units[across] && /\d$/.test(text) ? `${text} ${units[across]}` : text)));
  }
  const pairs = fitted(cells, start) ?? (turned(cells) && fitted(turned(cells), start));
  if (!pairs) {
    const size = `${cells.length} by ${Math.max(...cells.map((row) => row.length))}`;
    return tell(
      layout,
      `Nothing was pasted: ${size} cells do not fit from this box on. Copy just the cells for the boxes, and paste in the first.`,
    );
  }
  const values = pairs.map(([target, text]) => [target, valueFor(target, text)]);
  const odd = values.findIndex(([, value]) => value === undefined);
  if (odd >= 0) return tell(layout, `Nothing was pasted: “${pairs[odd][1]}” is not one of the options.`);
  const before = pairs.map(([target]) => [target, target.value]);
  fill(values);
  const heading = units.some(Boolean)
    ? `, in the heading’s ${units.filter(Boolean).join(" and ")}`
    : ", without the heading";
  tell(layout, `Pasted into ${pairs.length} ${pairs.length === 1 ? "box" : "boxes"}${hasHeading ? heading : ""}.`, () =>
    fill(before),
  );
});
