// On the pages after the paper: show what was typed or chosen in this browser and never reached the server.

import { keptFiles, keptTexts } from "./kept.js";

const notice = document.getElementById("unsent");
const { kept, stored } = notice.dataset;
const saved = JSON.parse(stored);

function show(words) {
  notice
    .querySelector("ul")
    .append(Object.assign(document.createElement("li"), { className: "typed", textContent: words }));
  notice.hidden = false;
}

for (const [label, { typed }] of keptTexts(kept).all()) if (typed !== (saved[label] ?? "")) show(`${label}: ${typed}`);
for (const { label, name } of await keptFiles(kept).all()) show(`${label}: the file “${name}”`);
