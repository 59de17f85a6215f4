// The editor's tool for a past question. Selecting a number offers it as an input, or as the paper's answer.
// The server makes each edit and returns the text; nothing is stored until Save.

import { post } from "./site.js";

const byId = (id) => document.getElementById(id);
const [source, tool, fault, said] = ["source", "tool", "tool-fault", "tool-said"].map(byId);
const LONGEST_SELECTION = 60;
// The text and the selection that the tool's fields are about.
let about = null;
let parts = [];
let [timer, asked] = [0, 0];

// The server counts characters, and a text box counts UTF-16 units.
const characters = (end) => [...source.value.slice(0, end)].length;

function show(kind) {
  for (const other of ["input", "answer"]) byId(`tool-${other}`).hidden = other !== kind;
  tool.querySelector(`[name=tool-kind][value=${kind}]`).checked = true;
  fault.textContent = "";
}

function setFields(kind, values) {
  for (const [name, value] of Object.entries(values)) byId(`${kind}-${name}`).value = value;
}

function tell(words, tone, undo) {
  const notice = Object.assign(document.createElement("p"), { className: `notice ${tone}`, textContent: `${words} ` });
  if (undo) {
    notice.append(
      Object.assign(document.createElement("button"), {
        type: "button",
        className: "link",
        textContent: "Undo",
        onclick: undo,
      }),
    );
  }
  said.replaceChildren(notice);
}

async function offer(withNumber) {
  const mine = ++asked;
  const place = {
    source: source.value,
    start: characters(source.selectionStart),
    ...(withNumber && { end: characters(source.selectionEnd) }),
  };
  const reply = await post(tool.dataset.offer, place).catch((error) =>
    tell(error.status ? error.message : "The server did not answer.", "bad"),
  );
  if (!reply || mine !== asked || source.value !== place.source) return;
  const { number, names, part } = reply;
  if (withNumber && !number) return close();
  [about, parts] = [place, reply.parts];
  byId("tool-title").textContent = number ? `The number ${number.shown}` : "An answer";
  byId("tool-kind").hidden = !number;
  byId("answer-part").replaceChildren(...parts.map(({ words }, index) => new Option(words, index)));
  byId("answer-names").textContent = names.length
    ? `It can use ${names.join(", ")}.`
    : "There are no inputs yet. Select the question’s numbers first.";
  setFields("answer", {
    part,
    name: number?.name ?? "",
    unit: number?.unit ?? "",
    old: number?.value ?? "",
    marks: parts[part].marks,
    formula: "",
    ask: "",
  });
  byId("answer-step").checked = false;
  if (number) {
    setFields("input", { name: number.name, unit: number.unit, values: number.values });
    byId("input-repeats").hidden = !number.repeats;
    // A bare 2 is seldom the same 2 twice.
    byId("input-everywhere").checked = Boolean(number.unit);
    byId("input-repeats").lastElementChild.textContent =
      `Also in the ${number.repeats === 1 ? "other place that says" : `${number.repeats} other places that say`} ${number.shown}`;
  }
  show(number && !number.solved ? "input" : "answer");
  said.replaceChildren();
  tool.hidden = false;
  byId("result").scrollTop = 0;
}

function close() {
  tool.hidden = true;
  about = null;
}

function replaceText(text) {
  const { scrollTop, selectionStart } = source;
  const place = selectionStart + Math.max(0, text.length - source.value.length);
  source.value = text;
  source.setSelectionRange(place, place);
  source.dispatchEvent(new Event("input"));
  source.focus({ preventScroll: true });
  source.scrollTop = scrollTop;
}

async function apply(kind) {
  const panel = byId(`tool-${kind}`);
  const button = panel.querySelector("button");
  if (button.disabled) return;
  // An answer can be finished after the text is edited; an input is tied to its place.
  const fields = { ...about, source: source.value };
  for (const box of panel.querySelectorAll("input, select")) {
    if (box.type !== "checkbox" || box.checked) fields[box.id.replace(`${kind}-`, "")] = box.value;
  }
  button.disabled = true;
  try {
    const reply = await post(panel.dataset.to, fields, { seconds: 60 });
    if (source.value !== fields.source)
      throw Object.assign(new Error("The text changed meanwhile. Press the button again."), { status: 409 });
    close();
    replaceText(reply.source);
    tell(reply.said, reply.tone, () => {
      replaceText(fields.source);
      // The fields still hold what was entered, so that a formula can be corrected.
      [about, tool.hidden] = [{ source: fields.source, start: fields.start, end: fields.end }, false];
    });
  } catch (error) {
    fault.textContent = error.status ? error.message : "The server did not answer. Your text is still here.";
  }
  button.disabled = false;
}

function onSelection() {
  clearTimeout(timer);
  const selected = source.value.slice(source.selectionStart, source.selectionEnd);
  if (selected.length > LONGEST_SELECTION || !/\d/.test(selected)) return;
  if (
    about?.source === source.value &&
    about.start === characters(source.selectionStart) &&
    about.end === characters(source.selectionEnd)
  )
    return;
  timer = setTimeout(offer, 150, true);
}

for (const name of ["select", "mouseup", "keyup"]) source.addEventListener(name, onSelection);
source.addEventListener("input", () => {
  said.replaceChildren();
  if (!byId("tool-input").hidden) close();
});
byId("tool-hint").hidden = false;
byId("add-answer").addEventListener("click", async () => {
  await offer(false);
  if (!tool.hidden) byId("answer-part").focus();
});
byId("tool-close").addEventListener("click", close);
byId("tool-kind").addEventListener("change", ({ target }) => show(target.value));
byId("answer-part").addEventListener("change", ({ target }) =>
  setFields("answer", { marks: parts[target.value].marks }),
);
for (const kind of ["input", "answer"]) {
  const panel = byId(`tool-${kind}`);
  panel.querySelector("button").addEventListener("click", () => apply(kind));
  panel.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target.type === "button") return;
    // Enter would otherwise press the editor's Save.
    event.preventDefault();
    apply(kind);
  });
}
