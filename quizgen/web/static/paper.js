// Writing an exam, homework or a mock paper: saving as they type, and uploads. The form also works without this.

import { countdown } from "./clock.js";
import { keptTexts } from "./kept.js";
import { post } from "./site.js";
import { uploader } from "./uploads.js";

const form = document.getElementById("paper");
const field = (kind, label) => form.elements[`${kind}-${label}`];
const answerOf = (label) => form.querySelector(`[data-item="${CSS.escape(label)}"]`);
const labelOf = (element) => element.closest("[data-item]")?.dataset.item;
const textOf = (label) => field("answer", label).value;

function setText(label, text) {
  const box = field("answer", label);
  box.value = text;
  answerOf(label)
    .querySelector("[name^=answer-]")
    .dispatchEvent(new Event("input", { bubbles: true }));
}

// A browser keeps the unsent answers of one mock for each student, since a new mock replaces the last.
const kept = keptTexts(form.dataset.kept);
const seed = form.elements.seed?.value;
const edited = new Set();
// Texts that were sent and never acknowledged. Any of them may have been stored.
const unanswered = new Map();
// What another window stored, as `{stored, seen}`. Such a box sends nothing until the candidate has chosen.
const clashes = new Map();
const uploads = uploader(form, answerOf, report);
let queue = Promise.resolve();
let timer = null;
let failures = 0;
let trouble = null;
let touched = false;
let handingIn = false;
const clock = countdown(tick);

const sendable = () => [...edited].filter((label) => !clashes.has(label));
const unsent = () => [...new Set([...edited, ...uploads.unsent()])];
// The server's refusal, if it takes no more answers. An upload may be the first to hear of it.
const shut = () => [trouble, uploads.trouble()].find((error) => error?.status === 409);

function say(words, tone = "") {
  const status = document.getElementById("status");
  if (status.textContent !== words) status.textContent = words;
  status.closest(".bar").dataset.tone = tone;
}

function explain({ status, message }) {
  if (status === 404)
    return "This link no longer works. Your work is kept in this browser. If you have a new link, open it here, and the work is sent.";
  if (status === 403) return `${message} This page is trying again.`;
  return status < 500 ? message : "The server cannot be reached. This page is trying again.";
}

// The text stays readable, so that it can be copied. More time opens the boxes again.
function lock(locked) {
  if (form.classList.contains("locked") === locked) return;
  form.classList.toggle("locked", locked);
  for (const box of form.querySelectorAll("[data-item] :is(input:not([type=hidden]), textarea, select)")) {
    box[box.matches("[type=text], textarea") ? "readOnly" : "disabled"] = locked;
  }
}

// The status, the clock and the boxes are all drawn here, from one state, so that they cannot disagree.
function report() {
  const error = shut() ?? trouble ?? uploads.trouble();
  clock.show(Boolean(shut()));
  lock(Boolean(shut()) || clock.secondsLeft() <= 0);
  const lost = unsent().length ? `Not saved: ${unsent().join(", ")}. ` : "";
  touched ||= Boolean(lost);
  if (error) say(lost + explain(error), "bad");
  else if (clashes.size)
    say(`Not saved: ${[...clashes.keys()].join(", ")} changed in another window. Choose which to keep.`, "bad");
  else if (lost) say("Saving…");
  else if (uploads.refused.size) say(`The file for ${[...uploads.refused.keys()].join(", ")} was not saved.`, "bad");
  else say(touched ? "All answers saved." : "Answers are saved as you type.");
}

function keep(label) {
  kept.put(label, {
    seed,
    typed: textOf(label),
    seen: field("seen", label).value,
    sent: [...(unanswered.get(label) ?? [])].slice(-20),
  });
}

function showClash(label, clash) {
  const notice = answerOf(label).querySelector(".clash .notice");
  notice.hidden = !clash;
  notice.querySelector(".typed").textContent = clash?.stored ?? "";
  if (clash) clashes.set(label, clash);
  else clashes.delete(label);
}

function choose(label, choice) {
  const { stored, seen } = clashes.get(label);
  showClash(label, null);
  field("seen", label).value = seen;
  setText(label, { mine: textOf(label), theirs: stored, both: `${stored}\n${textOf(label)}` }[choice]);
  answerOf(label).querySelector("[name^=answer-]").focus();
  save();
}

function acknowledge(label, text, reply) {
  const stored = reply.clashes[label];
  // A clash with an earlier save from this very page is none: the box stays edited, and is sent again.
  const ours = unanswered.get(label).has(stored);
  unanswered.delete(label);
  if (stored === undefined || ours) field("seen", label).value = reply.seen[label];
  else showClash(label, { stored, seen: reply.seen[label] });
  if (stored !== undefined || textOf(label) !== text) return keep(label);
  edited.delete(label);
  if (kept.get(label)?.typed === text) kept.drop(label);
}

// A box is behind this page only if the lecturer restored an earlier copy. Sending it again shows the clash.
function resendRestored(revisions) {
  for (const seen of form.querySelectorAll("[name^=seen-]")) {
    const label = seen.name.slice("seen-".length);
    if (Number.parseInt(seen.value, 10) > (revisions[label] ?? 0) && !edited.has(label)) edit(label);
  }
}

// With nothing edited this still asks the server, which is how new closing times arrive.
async function send() {
  const sent = new Map(sendable().map((label) => [label, textOf(label)]));
  const fields = seed ? { seed } : {};
  for (const [label, text] of sent) {
    fields[`answer-${label}`] = text;
    fields[`seen-${label}`] = field("seen", label).value;
    unanswered.set(label, (unanswered.get(label) ?? new Set()).add(text));
    keep(label);
  }
  try {
    const reply = await post(form.dataset.save, fields);
    failures = 0;
    trouble = null;
    // A mock that was handed in on another device has only its result to show.
    if (reply.finished) throw Object.assign(new Error("This paper was finished in another window."), { status: 409 });
    for (const [label, text] of sent) acknowledge(label, text, reply);
    if (reply.revisions) resendRestored(reply.revisions);
    clock.set(reply);
    if (uploads.trouble()) uploads.send();
  } catch (error) {
    failures += 1;
    trouble = error;
    report();
    return saveIn(error.status < 500 ? 15 : Math.min(failures, 5));
  }
  report();
  saveIn(sendable().length ? 0.5 : Math.min(60, Math.max(1, clock.secondsLeft())));
}

// One request at a time, so that each knows what the one before it stored.
const save = () => (queue = queue.then(send));

let due = Infinity;
function saveIn(seconds) {
  const when = performance.now() + seconds * 1000;
  if (when >= due) return;
  clearTimeout(timer);
  due = when;
  timer = setTimeout(() => {
    due = Infinity;
    save();
  }, seconds * 1000);
}

function edit(label) {
  edited.add(label);
  keep(label);
  uploads.refused.clear();
  report();
  saveIn(clock.secondsLeft() < 10 ? 0 : 1);
}

// A mock is handed in when its time is up. An exam needs no such step, since what is saved counts.
function tick() {
  report();
  if (!form.elements.finish || clock.secondsLeft() > 0 || handingIn || (trouble && !shut())) return;
  handingIn = true;
  save().then(() => (trouble && !shut() ? (handingIn = false) : leave(form.elements.finish)));
}

form.addEventListener("input", ({ target }) => {
  if (target.name?.startsWith("answer-")) edit(labelOf(target));
});

form.addEventListener("change", ({ target }) => {
  if (target.type === "file") uploads.take(target, labelOf(target));
});

form.addEventListener("click", ({ target }) => {
  if (target.dataset.choice) choose(labelOf(target), target.dataset.choice);
});

// Only a page with nothing left to save is allowed to go on to another.
let leaving = false;
function leave(button) {
  // A form cannot be sent again from within its own submit event.
  setTimeout(() => {
    leaving = true;
    form.requestSubmit(button);
    leaving = false;
  });
}

form.addEventListener("submit", async (event) => {
  if (leaving) return;
  event.preventDefault();
  const button = event.submitter;
  const refusals = uploads.refused.size;
  await Promise.all([uploads.send(), save().then(() => sendable().length && !trouble && save())]);
  if (clashes.size)
    answerOf([...clashes.keys()][0])
      .querySelector(".clash .notice")
      .focus();
  handingIn ||= button?.name === "finish" && Boolean(shut());
  if (handingIn) leave(button);
  else if (button?.name && !unsent().length && !trouble && uploads.refused.size <= refusals) leave(button);
});

// Extra time, a closing by hand and a reopening all show within seconds.
addEventListener("news", ({ detail }) => {
  if ((detail.stage === "writing") === Boolean(shut())) save();
  else if (detail.stage === "writing") clock.set(detail);
  report();
});

addEventListener("beforeunload", (event) => {
  if (unsent().length && !handingIn) event.preventDefault();
});
for (const [target, name] of [
  [window, "online"],
  [document, "visibilitychange"],
]) {
  target.addEventListener(name, () => Promise.all([save(), uploads.send()]));
}

for (const each of form.querySelectorAll(".send, .unscripted")) each.hidden = true;
for (const each of form.querySelectorAll(".choices")) each.hidden = false;
clock.set({ left: form.dataset.left ? Number(form.dataset.left) : null });
saveIn(Math.min(60, clock.secondsLeft()));
for (const notice of form.querySelectorAll(".clash .notice:not([hidden])")) {
  const label = labelOf(notice);
  showClash(label, { stored: notice.querySelector(".typed").textContent, seen: field("seen", label).value });
  field("seen", label).value = "";
  edit(label);
}
// Something may have been typed or chosen before this script arrived.
for (const box of form.querySelectorAll("[name^=answer-]")) {
  const given = box.options ? (box.querySelector("[selected]")?.value ?? "") : box.defaultValue;
  if (box.type === "radio" ? box.checked !== box.defaultChecked : box.value !== given) edit(labelOf(box));
}
for (const input of form.querySelectorAll("[type=file]")) uploads.take(input, labelOf(input));
// What a closed tab had not sent goes on from the state that it had seen, so a newer answer is not replaced.
for (const [label, { typed, seen, sent, seed: keptFor }] of kept.all()) {
  if (edited.has(label)) continue;
  if (keptFor !== seed || (answerOf(label) && typed === textOf(label))) kept.drop(label);
  else if (answerOf(label)) {
    field("seen", label).value = seen;
    unanswered.set(label, new Set(sent));
    setText(label, typed);
  }
}
report();
