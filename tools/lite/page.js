// Makes JupyterLite's page a lesson's page: it opens the lesson in the address, and runs it.
import { Copies, textOf, written } from "./copies.js";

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
const states = new WeakMap(); // For each open notebook, what the bar says of it.
const cellsOf = (panel) => [...panel.model.cells].map((cell) => cell.toJSON());

/** The state is "loading", "ready", "yours" or "stopped". page.css shows the buttons by it. */
function say(panel, state, message) {
  if (panel) states.set(panel, [state, message]);
  if (panel && panel !== app.shell.currentWidget) return;
  bar.dataset.state = state;
  bar.querySelector("[role=status]").textContent = message;
}

/**
 * Run one cell at a time, where "Run All" would blank every picture at once and scroll to the end.
 * The first slider then answers while later cells still wait. A cell edited meanwhile is left out.
 */
async function run(panel) {
  const cells = panel.content.widgets.filter((cell) => cell.model.type === "code");
  const asked = cells.map((cell) => written(cell.model.toJSON()));
  try {
    say(panel, "loading", "Loading Python. You can read on meanwhile.");
    await panel.sessionContext.ready;
    await panel.sessionContext.session.kernel.info;
    for (const [place, cell] of cells.entries()) {
      if (cell.isDisposed || written(cell.model.toJSON()) !== asked[place]) continue;
      say(panel, "loading", `Loading the lesson: cell ${place + 1} of ${cells.length}.`);
      cell.node.style.minHeight = `${cell.node.offsetHeight}px`; // Or the text below would jump.
      const reply = await cell.constructor.execute(cell, panel.sessionContext).finally(() => {
        setTimeout(() => cell.node.style.removeProperty("min-height"), 1000);
      });
      const mayFail = cell.model.getMetadata("tags")?.includes("raises-exception");
      if (reply?.content.status === "error" && !mayFail) {
        cell.node.scrollIntoView();
        return say(panel, "stopped", "The lesson stopped at a cell with an error.");
      }
    }
    say(panel, "ready", "The lesson is live. Your changes are kept in this browser only.");
  } catch {
    // The kernel was restarted, or the reader ran the same cell.
    say(panel, "stopped", "The lesson has stopped running by itself.");
  }
}

/** The text and pictures above a cell arrive bit by bit. Stay with it until the reader moves. */
function holdInView(node) {
  const observer = new ResizeObserver(() => node.scrollIntoView());
  for (const cell of node.parentElement.children) observer.observe(cell);
  for (const event of ["wheel", "pointerdown", "keydown"])
    window.addEventListener(event, () => observer.disconnect(), { capture: true, once: true });
}

async function welcome(panel) {
  say(panel, "loading", "Loading the lesson.");
  await panel.context.ready;
  await panel.revealed;
  // Running a lesson is no change: it must bring no autosave, and no warning on leaving.
  const forgive = async () => {
    const cells = cellsOf(panel);
    const needless = await copies.needsNoCopy(panel.context.path, cells);
    if (needless && textOf(cells) === textOf(cellsOf(panel))) panel.model.dirty = false;
  };
  panel.model.stateChanged.connect((_, { name, newValue }) => {
    if (name === "dirty" && newValue) forgive();
  });
  forgive();
  panel.context.pathChanged.connect(follow);
  const wanted = panel.content.widgets.find((cell) => `#${cell.model.id}` === start.hash);
  if (wanted && start.searchParams.get("path") === panel.context.path) holdInView(wanted.node);
  if (await copies.isUntouched(panel.context.path, cellsOf(panel))) await run(panel);
  else say(panel, "yours", "This is your own copy, so it waits for you.");
}

/** Keep the address and the bar with the document in front, so that a reload finds it again. */
async function follow() {
  const panel = app.shell.currentWidget;
  const path = panel?.context?.path;
  if (path) history.replaceState(null, "", `?${new URLSearchParams({ path })}`);
  if (states.has(panel)) say(panel, ...states.get(panel));
  else if (panel?.model?.cells) welcome(panel);
  else say(null, "ready", missing);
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

const start = new URL(location);
while (!window.jupyterapp) await new Promise((wake) => setTimeout(wake, 50));
const app = window.jupyterapp;
const open = (path) => app.commands.execute("docmanager:open", { path });
const copies = new Copies(app.serviceManager.contents);
await app.restored;
bar.querySelector("#run-lesson").onclick = () => run(app.shell.currentWidget);
bar.querySelector("#fresh-copy").onclick = () => openFreshCopy(app.shell.currentWidget);

// A fault in bringing copies up to date must not keep anybody from their work.
for (const path of await copies.update().catch((error) => (console.error(error), []))) {
  app.commands.execute("apputils:notify", {
    message: `Your copy is kept. The lesson has a newer version: ${path}`,
    type: "info",
    options: { autoClose: false, actions: [{ label: "Open it", callback: () => open(path) }] },
  });
}
let missing = "";
for (const path of start.searchParams.getAll("path")) {
  await open(path).then(makeRoom, () => {
    missing = `There is no file ${path} in this browser. Choose one from the list.`;
  });
}
app.shell.currentChanged.connect(follow); // Only now, or the Launcher would end "Loading".
follow();
