// Narrows HEART's conditions to those that match a search. Without it, they are found by group.
"use strict";

for (const finder of document.querySelectorAll(".finder")) {
  const question = finder.closest(".question");
  const input = finder.querySelector("input");
  finder.hidden = false;
  input.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const group of question.querySelectorAll(".conditions details")) {
      const rows = [...group.querySelectorAll("label")];
      for (const row of rows) {
        const text = `${group.firstElementChild.textContent} ${row.firstElementChild.textContent}`.toLowerCase();
        row.hidden = !words.every((word) => text.includes(word));
      }
      group.hidden = rows.every((row) => row.hidden);
      group.open = words.length > 0 || rows.some((row) => row.lastElementChild.value);
    }
    question.querySelector("[data-nothing]").hidden = !!question.querySelector(".conditions details:not([hidden])");
  });
}
