// One-key answers, on questionnaires that list their keys. They act only on the question in focus.
"use strict";

(() => {
  const form = document.querySelector("form[data-questions]");
  if (!form || !document.querySelector("p.keys")) return;
  const questions = [...form.querySelectorAll(".question")];

  function goTo(element) {
    element.focus({ preventScroll: true });
    element.scrollIntoView({ block: "center" });
  }

  form.addEventListener("keydown", (event) => {
    const question = event.target.closest(".question");
    const isTyping = event.target.matches("textarea, input:not([type=radio])");
    if (!question || isTyping || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    const input = question.querySelector(`[data-key="${CSS.escape(event.key.toLowerCase())}"]`);
    if (!input?.offsetParent) return;
    event.preventDefault();
    input.click();
    if (input.matches("[data-needs-more]")) input.focus();
    else goTo(questions[questions.indexOf(question) + 1] ?? form.querySelector(".actions .primary"));
  });

  if (!location.hash && !document.querySelector("[data-focus]")) {
    const unanswered = questions.find((question) => !question.querySelector(":checked"));
    if (unanswered === questions[0]) unanswered.focus({ preventScroll: true });
    else if (unanswered) goTo(unanswered);
  }
})();
