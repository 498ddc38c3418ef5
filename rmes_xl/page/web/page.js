// Passes what the user does to Python, in order, and shows the answer. It decides nothing.

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Settings} */
const settings = JSON.parse(byId("settings").textContent ?? "");
/** @type {Action[]} */
const waiting = [];
/** Those already done, to repeat them if Python has to start again. @type {Action[]} */
const done = [];
/** @type {Language} */
let language = navigator.language.toLowerCase().startsWith("es") ? "es" : "en";
/** @type {Awaited<ReturnType<typeof startWorker>> | null} */
let ask = null;
/** @type {HTMLInputElement | HTMLTextAreaElement | null} */
let typing = null;
/** @type {{doing?: keyof Words, share?: number, failure?: Failure}} */
let phase = {};
let unsaved = false;

/** @param {typeof phase} next */
function show(next) {
  phase = next;
  const { words } = settings.languages[language];
  const { doing, share, failure } = phase;
  document.documentElement.lang = language;
  document.title = words.title;
  byId("screen").ariaBusy = String(Boolean(doing));
  byId("progress").hidden = !doing;
  const bar = byId("progress").children[0];
  if (share === undefined) bar.removeAttribute("value");
  else bar.setAttribute("value", String(share));
  const later = !ask && waiting.length ? ` ${words.waiting}` : "";
  const text = doing ? (doing === "working" && waiting[0]?.busy) || words[doing] + later : "";
  if (byId("doing").textContent !== text) byId("doing").textContent = text;
  byId("failure").hidden = !failure;
  byId("failure").children[0].textContent = failure ? words[failure] : "";
  byId("failure").children[1].textContent = words.retry;
}

/** @param {unknown} error */
function fail(error) {
  console.error(error, error instanceof Error ? error.cause : "");
  ask = null;
  show({ failure: error instanceof PythonFailure ? error.reason : "stopped" });
}

async function start() {
  try {
    show({ doing: "downloading", share: 0 });
    const runtime = await downloadRuntime(settings, (share) => show({ doing: "downloading", share }));
    show({ doing: "starting" });
    ask = await startWorker(settings, runtime, byId("packages").textContent ?? "");
    waiting.unshift(...done.splice(0));
    await work();
  } catch (error) {
    fail(error);
  }
}

async function work() {
  while (ask && waiting.length) {
    show({ doing: "working" });
    const { busy, form, ...action } = waiting[0];
    // An action that stops Python leaves the queue too, or it would stop it again.
    const reply = await ask({ ...action, language }).finally(() => waiting.shift());
    if (reply.download) save(reply.download);
    else if (!reply.refused) done.push(action);
    if (!reply.refused) form?.reset();
    unsaved = reply.unsaved;
    // An earlier screen would wipe what was entered after it was asked for.
    if (!waiting.length) draw(reply.screen, byId("screen"), typing);
  }
  show({});
}

/** @param {File} file */
function save(file) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @param {HTMLElement | null} control @param {Partial<Action>} more */
function send(control, more = {}) {
  const busy = /** @type {HTMLElement | null | undefined} */ (control?.closest("[data-busy]"))?.dataset.busy;
  waiting.push({
    do: control?.dataset.do ?? "",
    key: control?.dataset.key ?? "",
    values: [],
    files: [],
    hurried: waiting.length > 0,
    busy,
    ...more,
  });
  if (ask && phase.doing !== "working") work().catch(fail);
  else show(phase);
}

addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLButtonElement) || !target.dataset.do) return;
  if (target.dataset.do === "language") language = target.dataset.key === "es" ? "es" : "en";
  if (target.dataset.do === "retry") start();
  else if (target.dataset.do === "language" && !ask && !done.length) drawFirst(phase);
  else send(target);
});

addEventListener("input", ({ target }) => {
  const isText =
    target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && target.type === "text");
  typing = isText ? target : null;
});

addEventListener("change", ({ target }) => {
  typing = null;
  const control = /** @type {HTMLInputElement} */ (target);
  if (!control.dataset.do) return;
  if (control.type === "file") {
    if (control.files?.length) send(control, { files: [...control.files] });
    control.value = "";
  } else {
    send(control, { values: control.type === "checkbox" && !control.checked ? [] : [control.value] });
  }
});

addEventListener("submit", (event) => {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (event.target);
  send(form, { values: [...new FormData(form).values()].map(String), form });
});

addEventListener("paste", (event) => {
  const control = /** @type {HTMLElement} */ (event.target);
  const cells = event.clipboardData?.getData("text/plain") ?? "";
  if (!control.dataset?.paste || !/[\t\n]/.test(cells.trim())) return;
  event.preventDefault();
  typing = null;
  send(control, { do: control.dataset.paste, values: [cells] });
});

// Nothing is stored, so closing the page loses whatever came after the last download.
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

addEventListener("dragover", (event) => event.preventDefault());

addEventListener("drop", (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (!files.length) return;
  event.preventDefault();
  send(null, { do: "files", files });
});

/** Python wrote this screen when the page was built. @param {typeof phase} now */
function drawFirst(now) {
  draw(settings.languages[language].screen, byId("screen"), typing);
  show(now);
}

drawFirst({});
start();
