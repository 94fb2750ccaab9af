// Small comforts on every page. Each page works without them.
"use strict";

document.documentElement.classList.add("js");

function showLocalTimes() {
  const format = new Intl.DateTimeFormat(document.documentElement.lang, {
    day: "numeric",
    month: "short",
    year: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    timeZoneName: "short",
  });
  for (const time of document.querySelectorAll("time[datetime*=T]")) {
    time.textContent = format.format(new Date(time.dateTime));
  }
}

async function copyLink(button) {
  const input = button.parentElement.querySelector("input");
  input.select();
  try {
    await navigator.clipboard.writeText(input.value);
  } catch {
    // The clipboard API is missing on plain HTTP, which is common inside a plant.
    if (!document.execCommand("copy")) return;
  }
  button.dataset.label ??= button.textContent;
  button.textContent = button.dataset.done;
  setTimeout(() => (button.textContent = button.dataset.label), 2000);
}

// A time is entered in the viewer's own zone, and without this script in the zone that the form names.
function enterLocalTimes(zone) {
  for (const input of zone.form.querySelectorAll("[type=datetime-local]")) {
    if (!input.defaultValue) continue;
    const time = new Date(`${input.defaultValue}Z`);
    input.value = new Date(time - time.getTimezoneOffset() * 60000).toISOString().slice(0, 16);
  }
  zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
}

showLocalTimes();
document.querySelectorAll("[data-zone]").forEach(enterLocalTimes);
document.addEventListener("htmx:afterSwap", showLocalTimes);
document.querySelector("[data-focus]")?.focus();

document.addEventListener("click", (event) => {
  if (event.target.matches("[data-copy]")) copyLink(event.target);
  if (event.target.matches("[data-print]")) print();
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
});

// A refresh must not take a link from under someone who is copying it.
document.addEventListener("htmx:beforeRequest", (event) => {
  const region = event.target;
  if (region.matches("[data-pause-on-focus]") && (document.hidden || region.contains(document.activeElement))) {
    event.preventDefault();
  }
});

// A double click must not create two studies or two analyses.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (event.timeStamp - (form.submittedAt ?? -Infinity) < 1500) event.preventDefault();
  else form.submittedAt = event.timeStamp;
});

// Typing must not be lost to a link or another button. Questionnaires save themselves.
const edited = new Set();
document.addEventListener("input", ({ target }) => {
  const isTyped = target.matches("textarea, [type=text], [type=number]");
  if (isTyped && target.form?.method === "post" && !target.form.matches("[data-questions]")) edited.add(target);
});
document.addEventListener("submit", (event) => {
  for (const field of edited) if (field.form === event.target) edited.delete(field);
});
addEventListener("beforeunload", (event) => {
  if ([...edited].some((field) => field.value !== field.defaultValue)) event.preventDefault();
});
