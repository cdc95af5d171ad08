// What corridor-course does for an installed course, done for the copies that a browser keeps.
// A stored copy hides the site's lesson of that name. So only a copy with work in it is stored.
const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";
const site = new URL(".", import.meta.url);
const fetched = new Map();

function read(name) {
  if (!fetched.has(name)) fetched.set(name, fetch(new URL(name, site)).then((file) => file.json()));
  return fetched.get(name);
}

/** What a person can write in a cell, as opposed to what running it leaves there. */
export function written({ source, metadata }) {
  return JSON.stringify([[source].flat().join(""), metadata.tags, metadata.slideshow?.slide_type]);
}

export const textOf = (cells) => cells.map(written).join();

/** The 64-bit FNV-1a hash. A browser offers no digest of its own on plain http. */
export function fingerprint(cells) {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(textOf(cells)))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16);
}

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
    const taken = (await this.contents.get("")).content.map((file) => file.name);
    for (let number = 1; ; number += 1) {
      const name = path.replace(/\.ipynb$/, `_${ending}${number > 1 ? number : ""}.ipynb`);
      if (!taken.includes(name)) return name;
    }
  }

  /** Drop copies that hold no work. Beside the others put any newer lesson, and list those. */
  async update() {
    const key = `corridor-course ${site.pathname}`;
    const seen = JSON.parse(localStorage.getItem(key) ?? "{}");
    const newer = [];
    for (const [name, digest] of Object.entries(await read("lessons.json"))) {
      if (await this.isStored(name)) {
        const cells = (await this.contents.get(name, { content: true })).content?.cells ?? [];
        // Release d9c0e87 stored every lesson that stayed open for two minutes.
        const onlyRead = (await read("released.json"))[name] === fingerprint(cells);
        if (onlyRead || (await this.isUntouched(name, cells))) await this.contents.delete(name);
        else if (name in seen && seen[name] !== digest) {
          const [path, content] = [await this.freeName(name, "new"), await read(`files/${name}`)];
          const model = { name: path, path, type: "notebook", format: "json", content };
          await this.contents.save(path, model);
          newer.push(path);
        }
      }
      seen[name] = digest;
      localStorage.setItem(key, JSON.stringify(seen));
    }
    return newer;
  }
}
