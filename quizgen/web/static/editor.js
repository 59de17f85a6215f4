// The question editor's live preview, its check, starting an example, and adding a picture where the cursor is.

import { guardWork } from "./course.js";
import { post } from "./site.js";

const form = document.getElementById("editor");
const { source, seed, picture } = form.elements;
const [preview, fault, findings] = ["preview", "fault", "findings"].map((id) => document.getElementById(id));
let [timer, asked] = [0, 0];
guardWork(() => "unsaved" in form.dataset || source.value !== source.defaultValue);

// The server writes these from the parsed question, and passes on none of its HTML.
async function ask(more) {
  const holder = document.createElement("div");
  try {
    holder.innerHTML = (
      await post(form.action, { source: source.value, seed: seed.value, ...more }, { seconds: 120 })
    ).html;
  } catch (error) {
    holder.textContent = error.status ? error.message : "The server did not answer. Your text is still here.";
  }
  return holder;
}

async function redraw() {
  const mine = ++asked;
  const fresh = await ask();
  if (mine !== asked) return;
  // While a line is half written, the last good preview stays under the message.
  const works = fresh.querySelector(".question");
  if (works) {
    const open = [...preview.querySelectorAll("details")].map((each) => each.open);
    fresh.querySelectorAll("details").forEach((each, place) => (each.open = open[place]));
  }
  if (works || !preview.querySelector(".question")) preview.replaceChildren(works ? fresh : "");
  fault.replaceChildren(works ? "" : fresh);
  preview.classList.toggle("stale", !works);
  offerLines();
}

// A message names a line by its number, which a text box does not show.
function offerLines() {
  for (const message of document.querySelectorAll("[data-fault]:not(:has(button))")) {
    const number = Number(message.textContent.match(/, line (\d+)/)?.[1]);
    if (!number) continue;
    const button = Object.assign(document.createElement("button"), {
      type: "button",
      className: "link",
      textContent: `Go to line ${number}`,
    });
    button.addEventListener("click", () => {
      const lines = source.value.split("\n");
      const start = lines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
      // Taking the focus scrolls to a cursor, but not to a selection.
      source.setSelectionRange(start, start);
      source.focus();
      source.setSelectionRange(start, start + (lines[number - 1] ?? "").length);
    });
    message.append(" ", button);
  }
}
offerLines();

source.addEventListener("input", () => {
  findings.replaceChildren();
  document.getElementById("saved")?.remove();
  clearTimeout(timer);
  timer = setTimeout(redraw, 400);
});

// An example that is still waiting for its answers is returned to, so a second click adds nothing.
async function addExample() {
  const waiting = () => source.value.match(/^@example .*?= \?/m);
  if (!waiting()) {
    let reply;
    try {
      reply = await post(form.action, { source: source.value, seed: seed.value, example: 1 }, { seconds: 120 });
    } catch (error) {
      findings.textContent = error.status ? error.message : "The server did not answer. Your text is still here.";
      return;
    }
    if (!reply.example) {
      findings.innerHTML = reply.html;
      return offerLines();
    }
    if (!waiting()) source.setRangeText(`\n\n${reply.example}\n`, source.value.trimEnd().length, source.value.length);
    source.dispatchEvent(new Event("input"));
  }
  const end = waiting().index + waiting()[0].length;
  source.setSelectionRange(end, end);
  source.focus();
  source.setSelectionRange(end - 1, end);
}

form.addEventListener("submit", async (event) => {
  const pressed = event.submitter?.name;
  if (pressed === "save") return;
  event.preventDefault();
  if (pressed === "check") {
    const text = source.value;
    findings.textContent = "Checking…";
    const said = await ask({ check: 1 });
    if (source.value === text) findings.replaceChildren(said);
    findings.scrollIntoView({ block: "nearest" });
    offerLines();
  } else if (pressed === "example") {
    await addExample();
  } else {
    seed.value = Number(seed.value) + 1;
    redraw();
  }
});

picture.addEventListener("change", async () => {
  const line = document.getElementById("picture-fault");
  try {
    const { markdown } = await post(form.dataset.pictures, { picture: picture.files[0] }, { seconds: 120 });
    // After the paragraph that the cursor is in, so that a directive keeps its options.
    const gap = source.value.indexOf("\n\n", source.selectionEnd);
    const place = gap < 0 ? source.value.length : gap;
    source.setRangeText(`\n\n${markdown}`, place, place, "select");
    // What is typed next replaces the description alone.
    source.setSelectionRange(source.value.indexOf("[", place) + 1, source.value.indexOf("]", place));
    source.dispatchEvent(new Event("input"));
    source.focus();
    line.textContent = "";
  } catch (error) {
    line.textContent = error.status ? error.message : "The picture could not be sent. It can be up to 10 MB.";
  }
  picture.value = "";
});
