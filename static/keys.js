// Quick answering: one-key answers on questionnaires that list their keys, and moving on after a tap.
"use strict";

(() => {
  const form = document.querySelector("form[data-questions]");
  if (!form || !document.querySelector("p.keys")) return;
  const questions = [...form.querySelectorAll(".question")];
  const onward = form.querySelector("#onward .primary");
  const isOpen = (question) => !question.querySelector(":checked");

  function goTo(element) {
    element.focus({ preventScroll: true });
    element.scrollIntoView({ block: "center" });
  }

  // A pair's key is a letter for the side and then a digit.
  let side = "";
  form.addEventListener("keydown", (event) => {
    const question = event.target.closest(".question");
    const isTyping = event.target.matches("textarea, input:not([type=radio])");
    if (!question || isTyping || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.toLowerCase();
    const find = (keys) => question.querySelector(`[data-key="${CSS.escape(keys)}"]`);
    const input = find(side + key) ?? find(key);
    side = input ? "" : key;
    if (!input?.offsetParent) return;
    event.preventDefault();
    input.click();
    goTo(questions[questions.indexOf(question) + 1] ?? onward);
  });

  // Only a first answer by pointer moves on: arrow keys pass through answers, and a change wants a second look.
  const waiting = new Set(questions.filter(isOpen));
  form.addEventListener("click", ({ target, detail }) => {
    const question = target.closest(".question");
    if (!form.matches("[data-moves-on]") || !detail || !target.matches("[type=radio]")) return;
    if (!waiting.delete(question)) return;
    setTimeout(() => {
      const at = questions.indexOf(question);
      const next = [...questions.slice(at), ...questions].find(isOpen);
      if (next || !onward.form) goTo(next ?? onward);
      else onward.click();
    }, 250);
  });

  if (!location.hash && !document.querySelector("[data-focus]")) {
    const unanswered = questions.find(isOpen);
    if (unanswered && unanswered === questions[0]) unanswered.focus({ preventScroll: true });
    else if (unanswered) goTo(unanswered);
  }
})();
