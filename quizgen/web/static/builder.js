// The paper builder, without a page load for each change. The server still does all the arranging and adding up.

import { guardWork } from "./course.js";
import { post } from "./site.js";

const form = document.getElementById("builder");
const byId = (id) => document.getElementById(id);
let changed = document.querySelector("[role=alert]") !== null;
let last = Promise.resolve();
guardWork(() => changed);

function showAdded() {
  const added = [...form.querySelectorAll("[data-template]")].map((pick) => pick.dataset.template);
  for (const note of form.querySelectorAll("[data-added]")) note.hidden = !added.includes(note.dataset.added);
  if (added.length) byId("ready")?.remove();
}

async function update(button) {
  const fields = new FormData(form);
  fields.delete("cover_file");
  if (button?.name) fields.append(button.name, button.value);
  try {
    const said = await post(form.action, fields);
    for (const id of ["total", "total-again"]) byId(id).innerHTML = said.total;
    Object.assign(byId("unfair"), { textContent: said.warnings, hidden: !said.warnings });
    if (!button?.name) return;
    byId("picked").innerHTML = said.picked;
    showAdded();
    byId("whole-choice").hidden = form.querySelector(".pick-section") !== null;
    if (button.name === "remove_section") byId("choose").value = "";
    if (button.name === "add") return;
    if (button.name.endsWith("_section")) return (form.elements.add_section ?? byId("title")).focus();
    const step = "crosses" in button.dataset ? 0 : ({ up: -1, down: 1 }[button.name] ?? 0);
    const moved = byId("picked").querySelectorAll("li")[Number(button.value) + step];
    (
      moved?.querySelector(`[name=${button.name}]:enabled`) ??
      moved?.querySelector("button:enabled") ??
      byId("title")
    ).focus();
  } catch (error) {
    byId("total").textContent = error.status ? error.message : "The server did not answer. Try that again.";
  }
}

// Changes take turns, so that each starts from the one before, and the paper is made only after them all.
let waiting = 0;
function queue(button) {
  changed = true;
  waiting += 1;
  last = last.then(() => update(button)).then(() => (waiting -= 1));
}

form.addEventListener("submit", (event) => {
  const button = event.submitter;
  const sends = ["make", "specimen", "vet"].includes(button?.name);
  if (sends && !waiting) return;
  event.preventDefault();
  if (sends) last.then(() => setTimeout(() => form.requestSubmit(button)));
  // A second click on a row that is still moving would act on its neighbour.
  else if (!waiting || !byId("picked").contains(button)) queue(button);
});
form.addEventListener("input", ({ target }) => {
  if (["marks", "choose", "section_choose", "mark_step"].includes(target.name)) queue();
  else changed ||= target.id !== "filter";
});

showAdded();
