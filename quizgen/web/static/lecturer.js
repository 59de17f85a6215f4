// The keyboard on the lecturer's pages, and the list of time zones.

function keyScripts(form) {
  const boxes = [...form.querySelectorAll("input[type=text], select")].filter((box) => !box.closest("details"));
  const go = (box) => {
    box?.focus();
    box?.select?.();
  };
  let unsaved = false;
  form.addEventListener("input", () => (unsaved = true));
  form.addEventListener("submit", () => (unsaved = false));
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
  form.addEventListener("keydown", (event) => {
    const place = boxes.indexOf(event.target);
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (place < 0 || !step || event.altKey || event.isComposing) return;
    event.preventDefault();
    const last = place === boxes.length - 1 && !event.repeat;
    if (event.key === "Enter" && (last || event.ctrlKey || event.metaKey)) form.requestSubmit();
    else go(boxes[place + step]);
  });
  go(form.querySelector("[aria-invalid=true]") ?? boxes[0]);
}

function markItems(form) {
  // What the server will store for these ticks: see items/mark_step.py.
  const award = (ticked) => {
    const [worth, step] = [Number(earned.dataset.of), Number(earned.dataset.step)];
    if (!step || ticked > worth - 1e-6) return Math.min(ticked, worth);
    return Math.min(Math.floor(ticked / step + 0.500001) * step, worth - step);
  };
  const points = [...form.querySelectorAll("[name=point]")];
  const earned = document.getElementById("earned");
  const total = () => {
    const ticked = points.reduce((sum, point) => sum + (point.checked ? Number(point.dataset.marks) : 0), 0);
    const typed = form.elements.marks.value.trim();
    const marks = typed ? Number(typed.replace(",", ".")) : points.some((point) => point.checked) ? award(ticked) : NaN;
    earned.textContent =
      marks >= 0 && marks <= Number(earned.dataset.of) ? `${Number(marks.toFixed(4))} of ${earned.dataset.of}` : "";
  };
  form.addEventListener("input", ({ target }) => {
    if (target.name === "point") form.elements.marks.value = "";
    total();
  });
  total();
  // Loading the page again would wipe the ticks.
  document.getElementById("reveal")?.addEventListener("click", async (event) => {
    event.preventDefault();
    const page = new DOMParser().parseFromString(await (await fetch(event.target.href)).text(), "text/html");
    document
      .getElementById("whose")
      .replaceChildren(...(page.getElementById("whose")?.childNodes ?? ["Reload the page."]));
  });
  document.addEventListener("keydown", (event) => {
    // A key that is held down must not mark script after script.
    if (event.key === "Enter" && event.repeat) return event.preventDefault();
    if (event.ctrlKey || event.altKey || event.metaKey) return;
    const { target, key } = event;
    const turn = { ArrowLeft: "prev", ArrowRight: "next" }[key];
    if (turn && !target.matches("select, .table, .formula") && !(target.type === "text" && target.value)) {
      document.querySelector(`a[rel=${turn}]`)?.click();
    }
    if (target.matches("input[type=text], select")) return;
    if (key === "0" && points.length < 10) {
      for (const point of points) point.checked = false;
      form.elements.marks.value = "0";
      total();
    } else if (/^[0-9]$/.test(key) && !event.repeat) points[(Number(key) + 9) % 10]?.click();
    if (key === "Enter" && !target.matches("a, button, summary")) {
      event.preventDefault();
      form.querySelector("button.primary").click();
    }
  });
}

const SECOND_PRESS_MS = 400;

function passTogether(form) {
  const shown = performance.now();
  const crops = [...form.querySelectorAll(".crop")];
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    // A key that is held down or pressed twice must not pass a screen that nobody has looked at.
    if (event.repeat || performance.now() - shown < SECOND_PRESS_MS) return event.preventDefault();
    // Nor may Enter pass crops that are below the window: it brings them up.
    const below = crops.find((crop) => crop.getBoundingClientRect().bottom > innerHeight + 1);
    if (!below) return;
    event.preventDefault();
    const { top } = below.getBoundingClientRect();
    scrollBy({ top: top > 1 ? top : innerHeight * 0.9, behavior: "instant" });
  });
  form.querySelector("button.primary").focus({ preventScroll: true });
}

function offerZones(input) {
  input.list.append(...["UTC", ...Intl.supportedValuesOf("timeZone")].map((zone) => new Option(zone)));
  input.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
}

const pages = {
  script: keyScripts,
  decision: markItems,
  together: passTogether,
  zone: offerZones,
  candidate: (input) => input.autofocus && input.select(),
};
for (const [id, start] of Object.entries(pages)) {
  const element = document.getElementById(id);
  if (element) start(element);
}
