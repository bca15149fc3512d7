// The address holds all that the user has chosen. It is sent with a rising number, and only the
// answer that bears the latest is trusted.
"use strict";

const TYPING_PAUSE_MS = 200;
const PINNED = "pinned.";
const byId = (id) => document.getElementById(id);
const [form, results, question, intervals] = ["controls", "results", "questions", "intervals"].map(byId);
const controls = () => [...form.querySelectorAll(".control")];
const boxes = (control) => [...control.querySelectorAll("input, select")];
const sections = () => [...results.querySelectorAll("details")];
const byKey = (key) => controls().find((control) => control.dataset.key === key);
const chosen = () => question.querySelector(":checked")?.value;
// What the boxes start with, for each question and each course of the disease.
const starts = JSON.parse(form.dataset.starts);
let revision = 0;
let timer, sentAddress, lastEdited;
let pinned = [];

function startingTexts(preset) {
  const presets = new Map(starts[form.dataset.question]);
  return presets.get(preset) ?? [...presets.values()][0];
}

// The boxes that differ from their starting values, as pairs of a name and a text.
function changes() {
  const preset = boxes(byKey("assumptions"))[0].value;
  const start = { ...startingTexts(preset), assumptions: startingTexts().assumptions };
  return controls().flatMap((control) => {
    const [key, texts] = [control.dataset.key, boxes(control).map((box) => box.value)];
    return JSON.stringify(texts) === JSON.stringify(start[key]) ? [] : texts.map((x) => [key, x]);
  });
}

function fill(name, pairs) {
  const sent = new URLSearchParams(pairs);
  const shown = Object.hasOwn(starts, name) ? name : question.querySelector("input").value;
  if (form.dataset.question !== shown) {
    form.dataset.question = shown;
    byId("groups").replaceChildren(byId(`controls-${shown}`).content.cloneNode(true));
  }
  for (const radio of question.querySelectorAll("input")) radio.checked = radio.value === name;
  const start = startingTexts(sent.get("assumptions"));
  for (const control of controls()) {
    const key = control.dataset.key;
    const texts = sent.has(key) ? sent.getAll(key) : start[key];
    boxes(control).forEach((box, at) => (box.value = texts[at] ?? ""));
    if (sent.has(key)) control.closest("details").open = true;
  }
  hideUnused();
}

function hideUnused() {
  for (const control of form.querySelectorAll("[data-unless]")) {
    control.hidden = boxes(byKey(control.dataset.unless))[0].value === control.dataset.is;
  }
}

function readAddress() {
  if (location.search === sentAddress) return;
  const sent = new URLSearchParams(location.search);
  pinned = [...sent].filter(([key]) => key.startsWith(PINNED));
  intervals.checked = sent.get("intervals") === "on";
  fill(sent.get("question") ?? question.querySelector("input").value, sent);
  lastEdited = null;
  working();
}

// Edits of one box in a row make one step of Back.
function writeAddress(edited) {
  question.querySelector(`[value="${form.dataset.question}"]`).checked = true;
  const pairs = [["question", chosen()], ...changes(), ...pinned];
  if (intervals.checked) pairs.push(["intervals", "on"]);
  const address = `?${new URLSearchParams([...pairs, ["start", form.dataset.mark]])}`;
  history[edited && edited === lastEdited ? "replaceState" : "pushState"](null, "", address);
  lastEdited = edited;
  hideUnused();
  working();
}

function working() {
  sentAddress = location.search;
  byId("unpin").hidden = !pinned.length;
  if (document.body.dataset.state === "stopped") return;
  revision += 1;
  setState("working", "Working…");
  clearTimeout(timer);
  timer = setTimeout(send, TYPING_PAUSE_MS);
}

function send() {
  Shiny.setInputValue?.("form", { revision, address: sentAddress });
}

function setState(state, text) {
  document.body.dataset.state = state;
  byId("status").textContent = text;
  byId("progress").hidden = state !== "working" && state !== "refining";
  byId("progress").removeAttribute("value");
  const stale = state !== "current" && state !== "refining";
  document.body.classList.toggle("stale", stale);
  results.setAttribute("aria-busy", state === "working");
  byId("take").inert = stale;
}

function annotate({ errors, hints, remarks, usual, needed }) {
  for (const control of controls()) {
    const key = control.dataset.key;
    if (errors) {
      control.querySelector(".error").textContent = errors[key] ?? "";
      control.querySelector(".hint").textContent = hints[key] ?? "";
      control.querySelector(".remark").textContent = remarks[key] ?? "";
      for (const box of boxes(control)) box.setAttribute("aria-invalid", key in errors);
    }
    if (usual?.[key]) boxes(control).forEach((box, at) => (box.placeholder = usual[key][at]));
    if (needed) control.classList.toggle("needed", needed.includes(key));
    if (errors?.[key] || needed?.includes(key)) control.closest("details").open = true;
  }
}

Shiny.addCustomMessageHandler("update", (update) => {
  if (update.revision !== revision) return;
  annotate(update);
  if (update.html != null) {
    const were = new Map(sections().map((each) => [each.id, each.open]));
    results.innerHTML = update.html;
    for (const each of sections()) each.open = were.get(each.id) ?? each.open;
  }
  if (update.state) setState(update.state, update.status);
  if (update.progress != null) byId("progress").value = update.progress;
});

form.addEventListener("input", ({ target }) => {
  if (target.closest(".control").dataset.key === "assumptions") {
    const every = starts[form.dataset.question].map(([, texts]) => texts);
    for (const [key, texts] of Object.entries(startingTexts(target.value))) {
      if (every.some((other) => String(other[key]) !== String(texts))) {
        boxes(byKey(key)).forEach((box, at) => (box.value = texts[at]));
      }
    }
  }
  writeAddress(target.matches("input") && target);
});

// An arrow steps from what the box holds, or else from the usual value that it shows in grey.
form.addEventListener("keydown", (event) => {
  const [box, way] = [event.target, { ArrowUp: 1, ArrowDown: -1 }[event.key]];
  if (!way || !box.dataset.step || /^[1-9]\d{0,2},\d{3}$/.test(box.value.trim())) return;
  const from = box.value ? Number(box.value.replace(",", ".")) : Number(box.placeholder) || 0;
  if (Number.isNaN(from)) return;
  event.preventDefault();
  box.value = Math.max(0, Number((from + way * box.dataset.step).toPrecision(12)));
  writeAddress(box);
});

form.addEventListener("submit", (event) => event.preventDefault());
const onChange = (element, kind, change) =>
  element.addEventListener(kind, () => (change(), writeAddress()));
onChange(question, "input", () => {
  fill(chosen(), changes());
  // A choice that this question does not offer is not carried over.
  fill(chosen(), changes().filter(([key]) => boxes(byKey(key))[0].selectedIndex !== -1));
});
onChange(intervals, "input", () => {});
onChange(byId("restore"), "click", () => fill(form.dataset.question, []));
onChange(byId("pin"), "click", () => {
  pinned = [["question", chosen()], ...changes()].map(([key, text]) => [PINNED + key, text]);
});
onChange(byId("unpin"), "click", () => {
  pinned = [];
  intervals.focus();
});
addEventListener("popstate", readAddress);
// A page that Back restores from memory has lost its connection.
addEventListener("pageshow", (event) => event.persisted && location.reload());
addEventListener("beforeprint", () => {
  for (const each of results.querySelectorAll(".budget-of")) each.open = true;
});
$(document).on("shiny:sessioninitialized", send);
$(document).on("shiny:disconnected", () => {
  setState("stopped", "The page has lost alzsim explore. Start it again, and reload.");
});
readAddress();
