// Sends the whole form with a rising number, and trusts only the answer that bears the latest.
"use strict";

const TYPING_PAUSE_MS = 200;
const form = document.getElementById("controls");
const results = document.getElementById("results");
const controls = [...form.querySelectorAll(".control")];
const intervals = document.getElementById("intervals");
const boxes = (control) => [...control.querySelectorAll("input, select")];
const byKey = (key) => controls.find((control) => control.dataset.key === key);
let revision = 0;
let timer;

function setState(state, text, progress) {
  document.body.dataset.state = state;
  document.getElementById("status").textContent = text;
  const bar = document.getElementById("progress");
  bar.hidden = state !== "working" && state !== "refining";
  if (progress == null) bar.removeAttribute("value");
  else bar.value = progress;
  const stale = state !== "current" && state !== "refining";
  document.body.classList.toggle("stale", stale);
  results.setAttribute("aria-busy", state === "working");
  document.getElementById("take").inert = stale;
}

function send() {
  // A browser gives an empty value for text that is no number, and empty can mean "the usual".
  const text = (box) => (box.validity.badInput ? "?" : box.value);
  const values = controls.map((control) => [control.dataset.key, boxes(control).map(text)]);
  Shiny.setInputValue("form", {
    revision,
    values: Object.fromEntries(values),
    intervals: intervals.checked,
  });
}

function showConfirmation() {
  const [test] = boxes(byKey("testing.confirmation.test"));
  for (const part of ["sensitivity", "specificity"]) {
    byKey(`testing.confirmation.${part}`).hidden = !test.value;
  }
}

function changed(event) {
  const filled = event.target.selectedOptions?.[0].dataset.values;
  for (const [key, texts] of Object.entries(JSON.parse(filled ?? "{}"))) {
    boxes(byKey(key)).forEach((box, position) => (box.value = texts[position]));
  }
  showConfirmation();
  if (document.body.dataset.state === "stopped") return;
  revision += 1;
  setState("working", "Working…");
  clearTimeout(timer);
  timer = setTimeout(send, TYPING_PAUSE_MS);
}

function annotate({ errors, hints, usual }) {
  for (const control of controls) {
    const key = control.dataset.key;
    if (errors) {
      control.querySelector(".error").textContent = errors[key] ?? "";
      for (const box of boxes(control)) box.setAttribute("aria-invalid", key in errors);
      if (key in errors) control.closest("details").open = true;
    }
    if (hints) control.querySelector(".hint").textContent = hints[key] ?? "";
    if (usual) boxes(control).forEach((box, at) => (box.placeholder = usual[key]?.[at] ?? ""));
  }
}

Shiny.addCustomMessageHandler("update", (update) => {
  if (update.revision !== revision) return;
  annotate(update);
  if (update.html != null) results.innerHTML = update.html;
  if (update.pinned != null) document.getElementById("unpin").hidden = !update.pinned;
  if (update.state) setState(update.state, update.status);
  // News of progress never changes whether the figures are current.
  const { state } = document.body.dataset;
  if (update.during === state) setState(state, update.status, update.progress);
});

form.addEventListener("input", changed);
form.addEventListener("submit", (event) => event.preventDefault());
intervals.addEventListener("input", changed);
document.getElementById("restore").addEventListener("click", (event) => {
  form.reset();
  changed(event);
});
document.getElementById("unpin").addEventListener("click", () => {
  document.getElementById("pin").focus();
});
$(document).on("shiny:sessioninitialized", send);
$(document).on("shiny:disconnected", () => {
  setState("stopped", "The page has lost alzsim explore. Start it again, and reload.");
});
showConfirmation();
