// What corridor-course does for an installed course, done for the copies that a browser keeps.
// A stored copy hides the site's lesson of that name. So only a copy with work in it is stored.
const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";
const site = new URL(".", import.meta.url);
const KEY = `corridor-course ${site.pathname}`; // In localStorage, which a host's sites share.
const [CODE, DRAFT] = [`${KEY} code`, `${KEY} draft `];
const fetched = new Map();

function read(name) {
  if (!fetched.has(name)) fetched.set(name, fetch(new URL(name, site)).then((file) => file.json()));
  return fetched.get(name);
}

const sourceOf = (cell) => [cell.source].flat().join("");

/** What a person can write in a cell, as opposed to what running it leaves there. */
function written(cell) {
  const { tags, slideshow } = cell.metadata;
  return JSON.stringify([cell.cell_type, sourceOf(cell), tags, slideshow?.slide_type]);
}

export const textOf = (cells) => cells.map(written).join();

/** The 64-bit FNV-1a hash. A browser offers no digest of its own on plain http. */
function digest(text) {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(text))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16);
}

export const fingerprint = (cells) => digest(textOf(cells));

export class Copies {
  constructor(contents) {
    this.contents = contents;
    const save = contents.save.bind(contents);
    contents.save = async (path, model) => {
      const cells = model?.type === "notebook" && model.content?.cells;
      if (cells && (await this.needsNoCopy(path, cells))) return contents.get(path);
      // Save no links to live widgets: with a new kernel they read "model not found".
      if (cells && !model.content.metadata?.widgets)
        for (const output of cells.flatMap((cell) => cell.outputs ?? []))
          delete output.data?.[WIDGET_VIEW];
      return save(path, model);
    };
  }

  /** The name of the lesson that a file is, or is a newer version of, if any. */
  async lessonOf(path) {
    const name = path.replace(/_new\d*\.ipynb$/, ".ipynb");
    return Object.hasOwn(await read("lessons.json"), name) ? name : undefined;
  }

  /** Whether these cells are the site's own, with nobody's work in them. */
  async isUntouched(path, cells) {
    const name = await this.lessonOf(path);
    return Boolean(name) && textOf(cells) === textOf((await read(`files/${name}`)).cells);
  }

  async isStored(path) {
    const original = (await read("api/contents/all.json")).content.find((f) => f.name === path);
    return !original || original.last_modified !== (await this.contents.get(path)).last_modified;
  }

  async needsNoCopy(path, cells) {
    return (await this.isUntouched(path, cells)) && !(await this.isStored(path));
  }

  /** The first of NAME_ending, NAME_ending2 and so on that no file has. */
  async freeName(path, ending) {
    for (let number = 1; ; number += 1) {
      const name = path.replace(/\.ipynb$/, `_${ending}${number > 1 ? number : ""}.ipynb`);
      if (!(await this.contents.get(name).catch(() => undefined))) return name;
    }
  }

  /**
   * A test of whether some code is a lesson's own. It remembers the editions that this browser
   * has opened, since a student's copy outlives them.
   */
  async lessonCode(path) {
    const known = new Set(JSON.parse(localStorage.getItem(CODE)));
    for (const name of Object.keys(await read("lessons.json"))) {
      if (!path.includes(name.replace(/\.ipynb$/, ""))) continue;
      for (const cell of (await read(`files/${name}`)).cells)
        if (cell.cell_type === "code") known.add(digest(sourceOf(cell)));
    }
    localStorage.setItem(CODE, JSON.stringify([...known]));
    for (const code of (await read("released.json")).code) known.add(code);
    const answers = new Map();
    return (source) => {
      if (!answers.has(source)) answers.set(source, known.has(digest(source)));
      return answers.get(source);
    };
  }

  /** Keep a notebook's text for `recover`, with the fingerprints of the texts that it follows. */
  keepDraft(path, content, replaces) {
    for (const cell of content.cells) if (cell.outputs) cell.outputs = []; // There is little room.
    localStorage.setItem(DRAFT + path, JSON.stringify({ content, replaces }));
  }

  /** Save the drafts that pages left. List those that would hide other work, and are put aside. */
  async recover() {
    const aside = [];
    for (const key of Object.keys(localStorage).filter((key) => key.startsWith(DRAFT))) {
      let path = key.slice(DRAFT.length);
      const { content, replaces } = JSON.parse(localStorage.getItem(key));
      const file = await this.contents.get(path, { content: true }).catch(() => undefined);
      const old = file?.content.cells ?? [];
      for (const cell of content.cells.filter((cell) => cell.outputs))
        cell.outputs = old.find((other) => written(other) === written(cell))?.outputs ?? [];
      const follows = [...replaces, fingerprint(content.cells)].includes(fingerprint(old));
      if (file && !follows && (await this.isStored(path))) {
        path = await this.freeName(path, "recovered");
        aside.push(path);
      }
      await this.store(path, content);
      localStorage.removeItem(key);
    }
    return aside;
  }

  store(path, content) {
    const name = path.split("/").pop();
    return this.contents.save(path, { name, path, type: "notebook", format: "json", content });
  }

  /** Drop copies that hold no work. Beside the others put any newer lesson, and list those. */
  async update() {
    const seen = JSON.parse(localStorage.getItem(KEY) ?? "{}");
    const newer = [];
    for (const [name, edition] of Object.entries(await read("lessons.json"))) {
      if (await this.isStored(name)) {
        const cells = (await this.contents.get(name, { content: true })).content?.cells ?? [];
        // Release d9c0e87 stored every lesson that stayed open for two minutes.
        const onlyRead = (await read("released.json")).lessons[name] === fingerprint(cells);
        if (onlyRead || (await this.isUntouched(name, cells))) await this.contents.delete(name);
        else if (name in seen && seen[name] !== edition) {
          const path = await this.freeName(name, "new");
          await this.store(path, await read(`files/${name}`));
          newer.push(path);
        }
      }
      seen[name] = edition;
      localStorage.setItem(KEY, JSON.stringify(seen));
    }
    return newer;
  }
}
