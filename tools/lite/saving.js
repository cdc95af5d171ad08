// Saves an open notebook as it changes. Only what a person writes is a change: outputs are not.
import { fingerprint, textOf } from "./copies.js";

const DELAY = 1000; // Milliseconds from an edit to its save.
const otherTabs = new BroadcastChannel(new URL(".", import.meta.url).pathname);

export function cellsOf(panel) {
  return [...panel.model.cells].map(({ type, sharedModel }) => ({
    cell_type: type,
    source: sharedModel.getSource(),
    metadata: sharedModel.getMetadata(),
  }));
}

export class Saver {
  /**
   * `show(state)` hears "unchanged", "saving", "saved" or "failed". `onReload(place)` hears that
   * the cells have been replaced by another tab's, and which was in view.
   */
  constructor(panel, copies, { show, onReload }) {
    Object.assign(this, { panel, copies, show, onReload, context: panel.context });
    this.stored = this.sent = cellsOf(panel);
    this.context.saveState.connect((_, state) => this.follow(state));
    panel.model.contentChanged.connect(() => this.notice());
    panel.model.stateChanged.connect((_, { name }) => name === "dirty" && this.notice());

    const closed = new AbortController();
    const on = (target, event, action) => target.addEventListener(event, action, closed);
    on(window, "pagehide", () => this.leaveDraft());
    on(document, "visibilitychange", () => (document.hidden ? this.flush() : this.catchUp()));
    on(otherTabs, "message", () => this.catchUp());
    panel.disposed.connect(() => closed.abort());
    this.notice();
  }

  get isUnsaved() {
    return textOf(cellsOf(this.panel)) !== textOf(this.stored);
  }

  /** After a failure, wait for another edit, because each attempt may open a dialog. */
  get isRefused() {
    return textOf(cellsOf(this.panel)) === this.refused;
  }

  /** Whether the file has been saved from somewhere else. */
  async isBehind() {
    const file = await this.copies.contents.get(this.context.path).catch(() => undefined);
    return Boolean(file) && file.last_modified !== this.context.contentsModel.last_modified;
  }

  /** Bring the bar and JupyterLab's own mark into line with the text, and plan a save. */
  async notice() {
    if (this.panel.isDisposed || this.isReloading) return;
    const { isUnsaved } = this;
    this.panel.model.dirty = isUnsaved; // It brings a warning on leaving.
    if (isUnsaved) {
      if (this.isRefused) return this.show("failed");
      this.timer ??= setTimeout(() => this.flush(), DELAY);
      return this.show("saving");
    }
    const isUntouched = await this.copies.isUntouched(this.context.path, this.stored);
    if (!this.panel.isDisposed && !this.isUnsaved) this.show(isUntouched ? "unchanged" : "saved");
  }

  /** Follow every save, whether it was this object's or the student's. */
  follow(state) {
    if (state === "started") this.sent = cellsOf(this.panel);
    if (state !== "completed") return;
    this.stored = this.sent;
    this.refused = undefined;
    otherTabs.postMessage("saved");
    this.notice();
  }

  flush() {
    this.timer = clearTimeout(this.timer);
    if (!this.panel.isDisposed && this.isUnsaved) this.save();
  }

  /** Save now, with the outputs. Saves take turns, and one that is waiting serves for many. */
  save() {
    this.next ??= Promise.resolve(this.last).then(async () => {
      [this.last, this.next] = [this.next, undefined];
      const isBehind = await this.isBehind();
      if (this.panel.isDisposed || this.isRefused || (isBehind && !this.isUnsaved)) return;
      await this.context.save().catch(() => (this.refused = textOf(this.sent)));
      this.notice();
    });
  }

  /** A save may not finish once the page is going. A draft is written at once. */
  leaveDraft() {
    if (!this.isUnsaved) return;
    const replaces = [this.stored, this.sent].map(fingerprint);
    this.copies.keepDraft(this.context.path, this.panel.model.toJSON(), replaces);
  }

  /** Show what another tab has saved. If both have new work, JupyterLab asks which to keep. */
  async catchUp() {
    if (document.hidden || !(await this.isBehind())) return;
    if (this.panel.isDisposed || this.isReloading || this.isUnsaved) return;
    const { top } = this.panel.content.node.getBoundingClientRect();
    const inView = ({ node }) => node.getBoundingClientRect().bottom > top;
    const place = this.panel.content.widgets.findIndex(inView);
    this.isReloading = true;
    await this.context.revert().finally(() => (this.isReloading = false));
    this.stored = this.sent = cellsOf(this.panel);
    this.notice();
    this.onReload(place);
    this.catchUp(); // The other tab may have saved again meanwhile.
  }
}
