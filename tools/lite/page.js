// What corridor-course does for an installed course, done for the copies that a browser keeps.
const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";
const site = new URL(".", import.meta.url);
const read = async (name) => (await fetch(new URL(name, site))).json();

// Ask the host whether a cached lesson is current.
const plainFetch = window.fetch.bind(window);
window.fetch = (address, request) => plainFetch(address, { ...request, cache: "no-cache" });

// The notebook takes the arrow keys for itself, even from a slider.
function leaveArrowsToWidgets({ key, target }) {
  if (target.closest?.(".jupyter-widgets"))
    target.toggleAttribute("data-lm-suppress-shortcuts", /^Arrow/.test(key));
}
window.addEventListener("keydown", leaveArrowsToWidgets, true);

/** Save no links to live widgets: with a new kernel they read "model not found". */
function dropWidgetViews(contents) {
  const save = contents.save.bind(contents);
  contents.save = (path, model) => {
    if (model?.type === "notebook" && model.content?.cells && !model.content.metadata?.widgets)
      for (const cell of model.content.cells)
        for (const output of cell.outputs ?? []) delete output.data?.[WIDGET_VIEW];
    return save(path, model);
  };
}

/** A saved copy hides the site's lesson. So when that changes, put the new one beside the copy. */
async function offerNewVersions(app) {
  const { contents } = app.serviceManager;
  const key = `corridor-course ${site.pathname}`;
  const seen = JSON.parse(localStorage.getItem(key) ?? "{}");
  const dates = (folder) => new Map(folder.content.map((file) => [file.name, file.last_modified]));
  const files = dates(await contents.get(""));
  const originals = dates(await read("api/contents/all.json"));
  for (const [name, digest] of Object.entries(await read("lessons.json"))) {
    const isSaved = files.get(name) !== originals.get(name);
    if (isSaved && name in seen && seen[name] !== digest) {
      const beside = (n) => name.replace(/\.ipynb$/, `_new${n > 1 ? n : ""}.ipynb`);
      let number = 1;
      while (files.has(beside(number))) number += 1;
      const path = beside(number);
      const content = await read(`files/${name}`);
      await contents.save(path, { name: path, path, type: "notebook", format: "json", content });
      const callback = () => app.commands.execute("docmanager:open", { path });
      app.commands.execute("apputils:notify", {
        message: `Your copy is kept. The lesson has a newer version: ${path}`,
        type: "info",
        options: { autoClose: false, actions: [{ label: "Open it", callback }] },
      });
    }
    seen[name] = digest;
    localStorage.setItem(key, JSON.stringify(seen));
  }
}

while (!window.jupyterapp) await new Promise((wake) => setTimeout(wake, 50));
dropWidgetViews(window.jupyterapp.serviceManager.contents);
await window.jupyterapp.restored;
await offerNewVersions(window.jupyterapp);
