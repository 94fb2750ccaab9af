// Saves each of an expert's answers as it is given.
//
// A change goes first into an outbox in the browser's storage, and leaves it only when the server has
// acknowledged it, so it survives a lost connection, a reload and a closed tab. Its stamp, on the
// server's clock, lets the server ignore a change that arrives after a newer one. The device may be
// shared, so a change also goes when its link is dead, or after a month.
"use strict";

(() => {
  const RETRY_MS = 4000;
  const TIMEOUT_MS = 10000;
  const TYPING_PAUSE_MS = 600;
  const KEPT_MS = 30 * 24 * 3600 * 1000;

  // Enough of the link to tell it from the same expert's next one, and too little to open anything.
  const [, expert, link] = location.pathname.match(/^\/e\/(\d+)-([0-9a-f]{4})[0-9a-f]{28}\//) ?? [];
  const isOfThisLink = (key, change) => key.startsWith(`concord/${expert}.`) && (change.link ?? link) === link;
  function forget(isUnwanted) {
    try {
      for (const storage of [localStorage, sessionStorage]) {
        for (const [key, text] of Object.entries(storage)) {
          if (key.startsWith("concord/") && isUnwanted(key, JSON.parse(text))) storage.removeItem(key);
        }
      }
    } catch {
      // Storage is blocked, and so holds nothing.
    }
  }
  forget((key, change) => (change.at ?? change.stamp) < Date.now() - KEPT_MS);
  if (document.getElementById("dead-link")) forget(isOfThisLink);

  const panel = document.getElementById("autosave");
  if (!panel) return;
  const form = document.querySelector("form[data-questions]");
  const retryButton = panel.querySelector("button");
  const prefix = `concord/${panel.dataset.owner}/`;

  // Holds what the browser's storage will not take, as in some private modes.
  const inMemory = new Map();
  const outbox = {
    key: (change) => `${prefix}${change.round}/${change.name}`,
    put(change) {
      try {
        localStorage.setItem(this.key(change), JSON.stringify(change));
      } catch {
        inMemory.set(this.key(change), change);
      }
    },
    all() {
      const changes = [...inMemory.values()];
      try {
        for (const [key, text] of Object.entries(localStorage)) {
          if (key.startsWith(prefix) && !inMemory.has(key)) changes.push(JSON.parse(text));
        }
      } catch {
        // Storage is blocked, so everything is in memory.
      }
      return changes.sort((a, b) => a.stamp - b.stamp);
    },
    // Returns false if the field has been changed again since.
    settle(change) {
      const key = this.key(change);
      if (this.all().some((other) => this.key(other) === key && other.stamp > change.stamp)) return false;
      if (!inMemory.delete(key)) localStorage.removeItem(key);
      return true;
    },
  };

  // An answer in several parts that is unfinished or refused cannot be saved, so this tab remembers it.
  function changeDrafts(edit) {
    try {
      const key = `${prefix}${form.dataset.round}/${form.dataset.page}`;
      const drafts = new Map(JSON.parse(sessionStorage.getItem(key)));
      edit(drafts);
      sessionStorage.setItem(key, JSON.stringify([...drafts]));
    } catch {
      // Storage is blocked, so it lasts only as long as the page.
    }
  }

  const unfinished = new Set();
  let lastStamp = Number(form?.dataset.now ?? 0);
  const clockOffset = lastStamp - Date.now();
  const nextStamp = () => (lastStamp = Math.max(lastStamp + 1, Date.now() + clockOffset));

  const isOnPage = (change) => form?.dataset.round === change.round && form.dataset.page === change.page;
  const inputsNamed = (name) => [...form.querySelectorAll(`[name="${CSS.escape(name)}"]`)];

  // An answer's second part, such as "by how much", is in the fields named m-… beside its q-….
  const moreOf = (name) => (name.startsWith("q-") ? inputsNamed(`m-${name.slice(2)}`) : []);
  const isTicked = (input) => input.type === "radio" || input.type === "checkbox";
  const valuesOf = (inputs) => inputs.filter((i) => !isTicked(i) || i.checked).map((i) => i.value);

  function fill(name, [first, ...more]) {
    for (const [inputs, values] of [[inputsNamed(name), [first]], [moreOf(name), more]]) {
      inputs.forEach((input, index) => {
        if (isTicked(input)) input.checked = values.includes(input.value);
        else if (input !== document.activeElement) input.value = values[index] ?? "";
        if (name.startsWith("c-") && input.value) input.closest("details")?.setAttribute("open", "");
      });
    }
  }

  function show(state, message = panel.dataset[state]) {
    panel.dataset.state = state;
    panel.firstElementChild.textContent = message;
    retryButton.hidden = ["saving", "saved", "unfinished"].includes(state);
  }

  // Resolves to the server's reply, with a message if it refused the change, and rejects if it could not be reached.
  async function send(change) {
    const body = new URLSearchParams([["stamp", change.stamp], ...change.values.map((v) => [change.name, v])]);
    const response = await fetch(`${panel.dataset.home}${change.round}/${change.page}/`, {
      method: "POST",
      headers: { Accept: "application/json" },
      body,
      keepalive: true,
      signal: AbortSignal.timeout?.(TIMEOUT_MS),
    });
    const reply = await response.json();
    if (!response.ok && !reply.message) throw new Error(response.statusText);
    // A round can be reopened, so that refusal leaves the change in the outbox.
    const isLatest = response.status !== 409 && outbox.settle(change);
    if (response.status === 422 && isLatest && isOnPage(change) && change.values.length > 1) {
      if (!unfinished.has(change.name)) changeDrafts((drafts) => drafts.set(change.name, change.values));
    }
    if (response.ok && isOnPage(change)) {
      const stored = reply.stored[change.name];
      inputsNamed(`was-${change.name}`)[0].value = stored.join("|");
      if (isLatest && !unfinished.has(change.name)) fill(change.name, stored);
    }
    return reply;
  }

  let isSending = false;
  let timer;
  let heldButton;
  async function flush() {
    if (isSending || !outbox.all().length) return;
    isSending = true;
    clearTimeout(timer);
    if (!["offline", "unprotected"].includes(panel.dataset.state)) show("saving");
    const tried = new Set();
    const id = (change) => `${outbox.key(change)}@${change.stamp}`;
    let refusal;
    let hasSaved = false;
    let isComplete = false;
    try {
      for (let change; (change = outbox.all().find((waiting) => !tried.has(id(waiting)))); ) {
        tried.add(id(change));
        const { message: reason, changed } = await send(change);
        hasSaved ||= changed;
        // A change left over from a closed round is no news to someone answering another.
        if (reason && (!form || form.dataset.round === change.round)) refusal = reason;
      }
      if (refusal) show("refused", refusal);
      else show(unfinished.size ? "unfinished" : "saved");
      isComplete = !refusal;
      // This page was drawn before the server had these answers.
      if (hasSaved && !form && !heldButton) location.replace(location.pathname);
    } catch {
      show(inMemory.size ? "unprotected" : "offline");
      timer = setTimeout(flush, RETRY_MS);
    }
    isSending = false;
    if (isComplete) heldButton?.click();
    heldButton = undefined;
  }

  form?.addEventListener("input", ({ target }) => {
    if (!target.name) return;
    const { round, page } = form.dataset;
    const name = target.name.replace(/^m-/, "q-");
    if (target.closest(".always")) target.closest(".question").querySelector("[data-needs-more]").checked = true;
    const values = valuesOf(inputsNamed(name));
    if (inputsNamed(name).some((input) => input.checked && input.matches("[data-needs-more]"))) {
      const more = valuesOf(moreOf(name));
      const mayBeBlank = moreOf(name)[0]?.matches("[data-optional]");
      if (!more.some(Boolean) || (more.includes("") && !mayBeBlank)) {
        unfinished.add(name);
        changeDrafts((drafts) => drafts.set(name, [...values, ...more]));
        if (retryButton.hidden) show("unfinished");
        return;
      }
      values.push(...more);
    }
    unfinished.delete(name);
    changeDrafts((drafts) => drafts.delete(name));
    outbox.put({ round, page, name, values, stamp: nextStamp(), at: Date.now(), link });
    if (target.type === "radio") {
      const question = target.closest(".question");
      question.classList.remove("invalid");
      question.querySelector(".errors")?.remove();
    }
    if (retryButton.hidden) show("saving");
    clearTimeout(timer);
    timer = setTimeout(flush, isTicked(target) || target.matches("select") ? 0 : TYPING_PAUSE_MS);
  });

  // Leaving for the next page while offline would land on the browser's error page, and submitting
  // must wait for the answers that it submits.
  document.addEventListener(
    "submit",
    (event) => {
      const isOffline = ["offline", "unprotected"].includes(panel.dataset.state);
      if (isOffline || (isSending && event.target.matches("[data-needs-saved]"))) {
        event.preventDefault();
        if (isOffline) retryButton.focus();
        else heldButton = event.submitter;
        flush();
      } else if (event.target === form) {
        changeDrafts((drafts) => drafts.clear());
      }
    },
    { capture: true },
  );

  retryButton.addEventListener("click", () => (outbox.all().length ? flush() : location.reload()));
  addEventListener("online", flush);
  addEventListener("pagehide", flush);
  addEventListener("beforeunload", (event) => inMemory.size && event.preventDefault());

  for (const change of outbox.all().filter(isOnPage)) fill(change.name, change.values);
  if (form) {
    changeDrafts((drafts) => {
      for (const [name, values] of drafts) {
        fill(name, values);
        unfinished.add(name);
        show("unfinished");
      }
    });
  }
  flush();
})();
