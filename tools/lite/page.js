// Makes JupyterLite's page a lesson's page: it opens the lesson in the address, and runs it.
import { Copies } from "./copies.js";
import { Runner } from "./running.js";
import { Saver } from "./saving.js";

// Ask the host whether a cached lesson is current.
const plainFetch = window.fetch.bind(window);
window.fetch = (address, request) => plainFetch(address, { ...request, cache: "no-cache" });

// The notebook takes the arrow keys for itself, even from a slider, and Enter from a text box.
const inWidget = (target) => target.closest?.(".jupyter-widgets");
function leaveArrowsToWidgets({ key, target }) {
  if (inWidget(target)) target.toggleAttribute("data-lm-suppress-shortcuts", /^Arrow/.test(key));
}
function leaveEnterToWidgets(event) {
  if (inWidget(event.target) && event.inputType === "insertLineBreak") event.stopPropagation();
}
window.addEventListener("keydown", leaveArrowsToWidgets, true);
window.addEventListener("beforeinput", leaveEnterToWidgets, true);

const bar = document.getElementById("course-bar");
const lessons = new WeakMap(); // For each open notebook, its runner and what the bar says of it.
const SAVING = {
  unchanged: "",
  saving: "Saving…",
  saved: "Saved in this browser",
  failed: "Not saved",
};

/** The state is "loading", "ready" or "waiting". bar.html shows the buttons by it. */
function showBar({ state, message, work = "unchanged" }) {
  Object.assign(bar.dataset, { state, work });
  bar.querySelector("#course-work").textContent = SAVING[work];
  const progress = bar.querySelector("#course-progress"); // A screen reader hears each change.
  if (progress.textContent !== message) progress.textContent = message;
}

/** Whether the student agrees to run these cells of theirs. */
function mayRun(sources) {
  const dialog = document.getElementById("course-question");
  const items = sources.map((source) => {
    const textContent = source.trim().split("\n")[0];
    return Object.assign(document.createElement("li"), { textContent });
  });
  dialog.querySelector("ul").replaceChildren(...items);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answer) => {
    dialog.addEventListener("close", () => answer(dialog.returnValue === "yes"), { once: true });
  });
}

/** A saved explorer tells its reader to restart the kernel. Here the bar says what to do. */
function dropAdvice(panel) {
  for (const { outputs } of panel.model.cells)
    for (let place = (outputs?.length ?? 0) - 1; place >= 0; place -= 1)
      if (/^For live controls, /.test(outputs.get(place).data["text/plain"])) outputs.remove(place);
}

/** The text and pictures above a cell arrive bit by bit. Stay with it until the reader moves. */
function holdInView(node) {
  const observer = new ResizeObserver(() => node.scrollIntoView());
  for (const cell of node.parentElement.children) observer.observe(cell);
  for (const event of ["wheel", "pointerdown", "keydown"])
    window.addEventListener(event, () => observer.disconnect(), { capture: true, once: true });
}

async function welcome(panel) {
  const lesson = { state: "loading", message: "Loading the lesson." };
  const update = (news) => {
    Object.assign(lesson, news);
    if (panel === app.shell.currentWidget) showBar(lesson);
  };
  lessons.set(panel, lesson);
  showBar(lesson);
  const [isLessons] = await Promise.all([
    copies.lessonCode(panel.context.path).catch(shrug(() => false)),
    panel.context.ready,
  ]);
  dropAdvice(panel);
  const saver = new Saver(panel, copies, {
    show: (work) => update({ work }),
    onReload: (place) => {
      dropAdvice(panel);
      lesson.runner?.begin();
      if (panel.content.widgets[place]) holdInView(panel.content.widgets[place].node);
    },
  });
  await panel.revealed;
  lesson.runner = new Runner(panel, {
    isLessons,
    mayRun,
    say: (state, message) => update({ state, message }),
    onRequest: () => saver.save(),
  });
  panel.context.pathChanged.connect(follow);
  const wanted = panel.content.widgets.find((cell) => `#${cell.model.id}` === start.hash);
  if (wanted && start.searchParams.get("path") === panel.context.path) holdInView(wanted.node);
}

/** A fault in the bookkeeping must not keep anybody from their work. */
const shrug = (fallback) => (error) => (console.error(error), fallback);

function offer(path, message) {
  app.commands.execute("apputils:notify", {
    message: `${message} ${path}`,
    type: "info",
    options: { autoClose: false, actions: [{ label: "Open it", callback: () => open(path) }] },
  });
}

/** Keep the address and the bar with the document in front, so that a reload finds it again. */
async function follow() {
  const panel = app.shell.currentWidget;
  const path = panel?.context?.path;
  if (path) history.replaceState(null, "", `?${new URLSearchParams({ path })}`);
  if (lessons.has(panel)) showBar(lessons.get(panel));
  else if (panel?.model?.cells) welcome(panel);
  else showBar({ state: "ready", message: missing });
  const lesson = path && (await copies.lessonOf(path));
  bar.querySelector("a").href = lesson
    ? `../../notebooks/${lesson.replace(/\.ipynb$/, ".html")}`
    : "../../docs/index.html";
  bar.querySelector("#fresh-copy").hidden = !lesson || lesson !== path;
}

/** Set the student's copy aside under another name, which uncovers the site's lesson. */
async function openFreshCopy({ context }) {
  const { path } = context;
  await context.save();
  await context.rename(await copies.freeName(path, "mine"));
  await open(path);
}

/** On a phone, the list of files alone would leave the lesson two letters wide. */
function makeRoom() {
  app.shell.collapseLeft();
  if (app.shell.isSideTabBarVisible("right") && innerWidth < 760)
    app.shell.toggleSideTabBarVisibility("right");
  for (const tab of [...app.shell.widgets("main")]) if (!tab.context) tab.close(); // The Launcher.
}

/** Let Python start while the page is still laying the notebook out. */
async function startPython(path) {
  // A kernel sees the browser's files only if the service worker was there before it.
  if (navigator.serviceWorker && !navigator.serviceWorker.controller) return;
  const { contents, sessions } = app.serviceManager;
  const { name, type } = await contents.get(path);
  if (type !== "notebook") return;
  const session = { path, name, type, kernel: { name: "python" } };
  // Widgets must talk through the notebook's own connection.
  await sessions.startNew(session, { kernelConnectionOptions: { handleComms: false } });
}

const start = new URL(location);
while (!window.jupyterapp) await new Promise((wake) => setTimeout(wake, 50));
const app = window.jupyterapp;
const open = (path) => app.commands.execute("docmanager:open", { path });
const copies = new Copies(app.serviceManager.contents);
await app.restored;
bar.querySelector("#run-rest").onclick = () =>
  lessons.get(app.shell.currentWidget).runner.runPending({ ownToo: true });
bar.querySelector("#fresh-copy").onclick = () => openFreshCopy(app.shell.currentWidget);

for (const path of await copies.recover().catch(shrug([])))
  offer(path, "Two tabs changed this notebook. The other version is");
for (const path of await copies.update().catch(shrug([])))
  offer(path, "Your copy is kept. The lesson has a newer version:");
let missing = "";
for (const path of start.searchParams.getAll("path")) {
  await startPython(path).catch(shrug());
  await open(path).then(makeRoom, () => {
    missing = `There is no file ${path} in this browser. Choose one from the list.`;
  });
}
app.shell.currentChanged.connect(follow); // Only now, or the Launcher would end "Loading".
follow();
