// What the lecturer's pages of a course share: dropping files, following a job, previews and copying links.

import { post } from "./site.js";

const PART_BYTES = 8_000_000;
const each = (selector, start) => document.querySelectorAll(selector).forEach(start);

async function fetchJson(url) {
  const response = await fetch(url, { headers: { Accept: "application/json" } });
  const said = await response.json();
  if (!response.ok) throw new Error(said.error);
  return said;
}

// Warn before leaving the page while `unsaved()` holds, unless it is left by sending a form.
export function guardWork(unsaved) {
  let sending = false;
  document.addEventListener("submit", (event) => (sending = !event.defaultPrevented && !event.submitter?.formTarget));
  addEventListener("beforeunload", (event) => unsaved() && !sending && event.preventDefault());
}

each(".drop", (form) => {
  const input = form.elements.files;
  const [target, line] = [".target", ".echo"].map((part) => form.querySelector(part));

  target.classList.add("scripted");

  async function send(files) {
    if (!files.length || input.disabled) return;
    input.disabled = true;
    line.classList.remove("refused");
    const whole = files.reduce((sum, file) => sum + file.size, 0) || 1;
    let [batch, sent] = ["", 0];
    try {
      for (const [number, file] of files.entries()) {
        for (let start = 0; start === 0 || start < file.size; start += PART_BYTES) {
          line.textContent = `Sending ${file.name}: ${Math.floor((100 * sent) / whole)}%. Keep this page open.`;
          const part = file.slice(start, start + PART_BYTES);
          ({ batch } = await post(
            form.dataset.parts,
            { batch, number, name: file.name, start, part },
            { seconds: 300 },
          ));
          sent += part.size;
        }
      }
      form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "batch", value: batch }));
      form.submit();
    } catch (error) {
      line.textContent = error.status
        ? error.message
        : "It could not be sent. Check the connection, and choose it again.";
      line.classList.add("refused");
      input.disabled = false;
      input.value = "";
    }
  }

  input.addEventListener("change", () => send([...input.files]));
  for (const name of ["dragover", "dragleave", "drop"]) {
    target.addEventListener(name, (event) => {
      event.preventDefault();
      target.classList.toggle("over", name === "dragover");
      if (name === "drop") send([...event.dataTransfer.files].slice(0, input.multiple ? undefined : 1));
    });
  }
});

each("[data-jobs]", function follow(panel) {
  setTimeout(async () => {
    const said = await fetchJson(panel.dataset.jobs).catch(() => null);
    if (said?.active === false) {
      // Reloading would throw away what is being typed elsewhere on the page.
      if (typing) panel.textContent = "The job has ended. Reload the page to see how.";
      else location.replace(location.pathname + location.search);
      return;
    }
    if (said) panel.firstElementChild.innerHTML = said.html;
    follow(panel);
  }, 700);
});
let typing = document.querySelector("[role=alert]") !== null;
document.addEventListener("input", ({ target }) => (typing ||= target.id !== "filter"));

each("[data-filter]", (finder) => {
  const [input, line] = ["input", "[role=status]"].map((part) => finder.querySelector(part));
  const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  let topic = null;

  function show() {
    const words = plain(input.value).split(/\s+/);
    each("[data-words]", (one) => (one.hidden = !words.every((word) => plain(one.dataset.words).includes(word))));
    each("[data-topic]", (group) => {
      group.hidden =
        (topic ?? group.dataset.topic) !== group.dataset.topic || !group.querySelector("[data-words]:not([hidden])");
    });
    for (const chip of finder.querySelectorAll("button")) chip.ariaPressed = chip.value === topic;
    line.textContent = document.querySelector("[data-words]:not([hidden], [hidden] *)") ? "" : "Nothing matches.";
  }

  finder.hidden = false;
  input.addEventListener("input", () => {
    topic = null;
    show();
  });
  finder.addEventListener("click", ({ target }) => {
    if (!target.matches("button")) return;
    topic = target.value === topic ? null : target.value;
    input.value = "";
    show();
  });
});

each("[data-back]", (button) => {
  button.hidden = history.length < 2;
  button.addEventListener("click", () => history.back());
});

each("[data-preview]", (details) =>
  details.addEventListener("toggle", async () => {
    const sample = details.querySelector(".sample");
    if (!details.open || sample.firstElementChild) return;
    sample.textContent = "Drawing…";
    try {
      sample.innerHTML = (await fetchJson(details.dataset.preview)).html;
    } catch {
      sample.textContent = "The preview could not be fetched.";
    }
  }),
);

each("[data-copy]", (button) => {
  const box = document.getElementById(button.dataset.copy);
  button.hidden = !navigator.clipboard;
  box.addEventListener("focus", () => box.select());
  button.addEventListener("click", () =>
    navigator.clipboard.writeText(box.value).then(() => (button.textContent = "Copied")),
  );
});

each("[data-confirm]", (form) =>
  form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault()),
);
each("[data-zone]", (input) => (input.value = Intl.DateTimeFormat().resolvedOptions().timeZone));
