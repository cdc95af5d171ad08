// Runs the lesson's own cells unasked, and never the student's, which may loop for ever.
// A cell that builds on one of the student's waits with it.
const runners = new WeakMap(); // By session.
const sourceOf = (cell) => cell.model.sharedModel.getSource();
let plainExecute;

/** Every way to run a cell ends in CodeCell.execute. Send those requests through the Runner. */
function intercept(CodeCell) {
  if (plainExecute) return;
  plainExecute = CodeCell.execute;
  CodeCell.execute = (cell, session, metadata) =>
    runners.get(session)?.request(cell, metadata) ?? plainExecute(cell, session, metadata);
}

function whenIdle(session) {
  return new Promise(function look(resolve) {
    if (session.session?.kernel?.status === "idle") return resolve();
    const again = () => (session.statusChanged.disconnect(again), look(resolve));
    session.statusChanged.connect(again);
  });
}

export class Runner {
  /**
   * `isLessons(source)` knows the lesson's code, `say(state, message)` reports progress,
   * `mayRun(sources)` asks the student, and `onRequest()` hears when their run begins and ends.
   */
  constructor(panel, { isLessons, say, mayRun, onRequest }) {
    Object.assign(this, { panel, isLessons, say, mayRun, onRequest });
    this.session = panel.sessionContext;
    runners.set(this.session, this);
    this.session.statusChanged.connect((_, status) => status === "restarting" && this.begin());
    this.session.kernelChanged.connect((_, { oldValue }) => oldValue && this.begin());
    panel.content.modelContentChanged.connect(() => this.markOld()); // A moved cell is rebuilt.
    this.begin();
  }

  get cells() {
    return this.panel.content.widgets.filter((cell) => cell.model.type === "code");
  }

  isOwn = (cell) => sourceOf(cell).trim() !== "" && !this.isLessons(sourceOf(cell));
  isPending = (cell) => !cell.isDisposed && this.pending.has(cell.model.id);

  /** Start afresh, as for a new kernel. What was queued is dropped. */
  begin() {
    if (this.panel.isDisposed) return;
    const cells = this.cells.filter((cell) => sourceOf(cell).trim());
    if (cells.length) intercept(cells[0].constructor);
    this.pending = new Set(cells.map((cell) => cell.model.id));
    for (const cell of cells) cell.model.executionState = "idle";
    this.markOld();
    this.say("loading", "Loading Python. You can read on meanwhile.");
    this.queue = { tail: whenIdle(this.session) };
    this.runPending({ ownToo: false });
  }

  /** From the student's first cell on, a result is not to be trusted until its cell has run. */
  markOld() {
    let doubtful = false;
    for (const cell of this.cells) {
      doubtful ||= this.isOwn(cell);
      cell.node.toggleAttribute("data-old", doubtful && this.isPending(cell));
    }
  }

  /** Jobs take turns, so that a student's cell can come between two of the lesson's. */
  enqueue(job) {
    const { queue } = this;
    const done = queue.tail.then(() => {
      if (queue !== this.queue) throw new Error("Canceled"); // JupyterLab knows this word.
      return job();
    });
    queue.tail = done.catch(() => {});
    return done;
  }

  /**
   * Run one cell at a time, where "Run All" would blank every picture at once and scroll to the
   * end. The first slider then answers while later cells still wait.
   */
  async runPending({ ownToo }) {
    const { queue, cells } = this;
    const agreed = ownToo ? cells.map(sourceOf) : [];
    queue.reason = undefined;
    try {
      for (const [place, cell] of cells.entries()) {
        const reply = await this.enqueue(async () => {
          this.say("loading", `Loading the lesson: cell ${place + 1} of ${cells.length}.`);
          if (!this.isPending(cell)) return;
          if (sourceOf(cell) === agreed[place] || (await this.isSafe(cell)))
            return this.execute(cell);
        });
        const failed = reply?.content.status === "error";
        if (failed && !cell.model.getMetadata("tags")?.includes("raises-exception")) {
          cell.node.scrollIntoView();
          return this.rest("The lesson stopped at a cell with an error.");
        }
      }
      await this.enqueue(() => this.rest("The lesson is live, but your own cells wait for you."));
    } catch (error) {
      if (queue !== this.queue) return; // The kernel was restarted.
      console.error(error);
      this.rest("The lesson has stopped running by itself.");
    }
  }

  /** End the loading, and say why some cells are still pending, if any are. */
  rest(reason) {
    this.queue.reason = reason;
    if (this.cells.some(this.isPending)) this.say("waiting", reason);
    else this.say("ready", "The lesson is live.");
  }

  /** The student runs a cell. First run what it may need, if that has not run in this kernel. */
  async request(cell, metadata) {
    const asked = sourceOf(cell);
    cell.model.executionState = "running";
    this.onRequest();
    const reply = await this.enqueue(async () => {
      if (!this.queue.reason) this.say("loading", "Running the lesson up to your cell.");
      await this.prepare(cell);
      if (cell.isDisposed) return;
      if (sourceOf(cell) === asked) return this.execute(cell, metadata);
      cell.model.executionState = "idle"; // It was edited while it waited.
    });
    this.onRequest();
    if (this.queue.reason) this.rest(this.queue.reason);
    return reply;
  }

  async prepare(cell) {
    const above = this.cells.slice(0, this.cells.indexOf(cell)).filter(this.isPending);
    if (cell.isDisposed || !above.length) return;
    const needed = [];
    for (const other of await this.foundation(cell))
      if (this.isPending(other) && !(await this.isSafe(other))) needed.push(other);
    const agreed = needed.length && (await this.mayRun(needed.map(sourceOf))) ? needed : [];
    for (const other of above)
      if (agreed.includes(other) || (await this.isSafe(other))) await this.execute(other);
  }

  /** Whether running a cell would run only the lesson's code. */
  async isSafe(cell) {
    if (cell.isDisposed || this.isOwn(cell)) return false;
    const foundation = await this.foundation(cell);
    return !cell.isDisposed && !this.isOwn(cell) && !foundation.some(this.isOwn);
  }

  /** The cells that this one builds on. Python reads them, but only where that can matter. */
  async foundation(cell) {
    const { cells } = this;
    const place = cells.indexOf(cell);
    if (place < 0 || !cells.slice(0, place).some(this.isOwn)) return [];
    const sources = JSON.stringify(cells.map(sourceOf));
    if (this.read?.sources !== sources) {
      const code = `__import__("cell_order").report(${JSON.stringify(sources)})`;
      const future = this.session.session.kernel.requestExecute({ code, silent: true });
      let printed = "";
      future.onIOPub = ({ content }) => {
        if (content.name === "stdout") printed += content.text;
      };
      await future.done;
      this.read = { sources, foundations: JSON.parse(printed) };
    }
    return this.read.foundations[place].map((other) => cells[other]).filter((c) => !c.isDisposed);
  }

  execute(cell, metadata) {
    this.pending.delete(cell.model.id);
    this.markOld();
    cell.node.style.minHeight = `${cell.node.offsetHeight}px`; // Or the text below would jump.
    return plainExecute(cell, this.session, metadata).finally(() => {
      setTimeout(() => cell.node.style.removeProperty("min-height"), 1000);
    });
  }
}
