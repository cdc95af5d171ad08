"""Lesson 10: one panel that takes a reader from their own files to a saved plan."""

import re
from base64 import b64encode
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from .. import Plan, Readings, read_detectors, replay
from ..files.plans.saving import plan_csv
from ..files.plans.writing import writable, write_whole
from ..files.tables.paths import Paths
from ..files.tables.refusals import ColumnError
from ..traffic.replay import Replay
from .desk_explorer import PlanExplorer
from .desk_inputs import button, in_desk_terms, reason, text_box, typed_options
from .drawing.explorer import HIDE_STILL, NOTICE, Panel, row, tick_box
from .plan_page import SUFFIXES, later_days, plan_page

# The still picture stays hidden even while a fault has taken the explorer away. The plan fades
# while a box is being typed in, because it does not yet follow that text.
STYLE = HIDE_STILL.replace("corridor-explorer", "corridor-desk") + (
    "<style>.corridor-desk :is(th, td) {padding: 2px 12px 2px 0; line-height: 1.4}"
    ".corridor-desk a[download] {color: var(--jp-content-link-color); text-decoration: underline}"
    ".corridor-desk:has(.widget-text:not(.file-name) input:focus) .corridor-explorer :is(img, p)"
    " {opacity: 0.25} .corridor-desk .widget-upload {width: 200px}</style>"
)
ALERT = '<p role="alert"><b>Not done.</b> {}</p>'
ROLES = "station", "milepost", "time", "date", "speed", "observed"  # A list has the first two.
UNNAMED = r"\w*columns=\{[^}]*'its name'\}"


class PlanningDesk:
    """Read files, choose a plan, test it and save it, by buttons. Nothing is written unasked.

    It starts on the files at ``paths``. ``options`` go to ``read_detectors``, for uploads too.
    ``readings`` and ``plan`` are those on show.
    """

    def __init__(self, paths: Paths, **options: Any) -> None:
        self._source, self._options = paths, options
        self.upload = widgets.FileUpload(description="Upload files", multiple=True)
        self.path = text_box("or a path", "a file or folder, then Enter", 560)
        self.route = text_box("route", "if needed", 200, options.pop("route", None))
        self.direction = text_box("direction", "if needed", 200, options.pop("direction", None))
        self.options = text_box("options", "if a message asks for one", 340)
        self.pickers: dict[tuple[str, str], Any] = {}
        self.name = text_box("save as", "", 250, "my_plan").add_class("file-name")
        self.replace = tick_box("replace existing files")
        self.report, self.outcome = (
            widgets.HTML(layout={"max_width": "900px"}).add_class("mathjax_ignore")
            for _ in range(2)
        )
        self.again = button("Read again", self._reload)
        self.test = button("Test on later days", self._attempt, self._test)
        self.save = button("Save CSV and HTML", self._attempt, self._save)
        self.download = button("Download", self._attempt, self._download)
        self._picking, self._planning = row(), widgets.VBox()
        settings = self.route, self.direction, self.options
        reading = row(self.upload, self.path), row(*settings, self.again), self._picking
        actions = row(self.test, self.name, self.download, self.save, self.replace)
        parts = [*reading, self.report, self._planning, actions, self.outcome, widgets.HTML(STYLE)]
        self.panel = Panel(parts).add_class("corridor-desk")
        self._load()  # Here a fault is raised, as from any other call in a cell.
        self.upload.observe(self._uploaded, "value")
        self.path.observe(self._typed, "value")
        for box in settings:
            box.observe(self._reload, "value")

    @property
    def readings(self) -> Readings:
        return self._shown().readings

    @property
    def plan(self) -> Plan:
        if (plan := self._shown().plan) is None:
            raise ValueError("There is no plan: see the message in place of the picture.")
        return plan

    def _shown(self) -> PlanExplorer:
        if self.explorer is None:
            raise ValueError("The last files could not be read: see the message above.")
        return self.explorer

    def _uploaded(self, _: object) -> None:
        if self.upload.value:
            files = {file.name: file.content for file in self.upload.value}
            # Both are emptied, so that the same upload or the same path counts as a change again.
            self.upload.value, self.path.value = (), ""
            self._open(files)

    def _typed(self, _: object) -> None:
        if typed := self.path.value.strip().strip("\"'"):  # Windows copies a path with quotes.
            self._open(typed)

    def _open(self, source: Paths) -> None:
        self._source, self.pickers, self._picking.children = source, {}, []
        self._reload()

    def _reload(self, _: object = None) -> None:
        try:
            self._load()
        except (Exception, KeyboardInterrupt) as fault:
            said = reason(fault)
            if isinstance(fault, ColumnError) and fault.header:
                self._offer(fault.header, fault.argument)
                said = reason(ValueError(re.sub(UNNAMED, "the lists above", str(fault))))
            self.report.value = ALERT.format(escape(said))

    def _offer(self, header: list[str], argument: str) -> None:
        """A list of the file's own columns for each role."""
        names = [("automatic", ""), *zip(header, header, strict=True), ("none", None)]
        for role in ROLES if argument == "columns" else ROLES[:2]:
            if (argument, role) not in self.pickers:
                label = role if argument == "columns" else f"list's {role}"
                self.pickers[argument, role] = widgets.Dropdown(options=names, description=label)
                self.pickers[argument, role].observe(self._reload, "index")
        self._picking.children = [*self.pickers.values()]

    def _load(self) -> None:
        """The old plan goes first, so that it cannot be mistaken for that of the new files."""
        self.explorer: PlanExplorer | None = None
        self._planning.children = []
        self.report.value = "Reading…"
        self._forget_outcome()
        route, direction = (box.value.strip() or None for box in (self.route, self.direction))
        options: dict[str, Any] = self._options | {"route": route, "direction": direction}
        options |= typed_options(self.options.value)
        for (argument, role), picker in self.pickers.items():
            if picker.value != "":
                options[argument] = {**(options.get(argument) or {}), role: picker.value}
        readings = read_detectors(self._source, **options)
        self.explorer = PlanExplorer(readings)
        for control in self.explorer.controls.values():
            control.observe(self._forget_outcome, "value")
        self.report.value = in_desk_terms(readings._repr_html_())
        self._planning.children = [row(*self.explorer.suspects.values()), self.explorer.panel]

    def _forget_outcome(self, _: object = None) -> None:
        """A test holds only for the files and settings that it was run with."""
        self._tested: Replay | None = None
        self.outcome.value = ""

    def _test(self) -> str:
        earlier, later = self.readings.split()
        self._tested = replay(self._shown().plan_for(earlier), later)
        return f"<p>{escape(later_days(self.plan, self._tested))}</p>{self._tested._repr_html_()}"

    def _files(self) -> dict[str, bytes]:
        """The name and the contents of the table, then of the page."""
        stem, plan = self.name.value.strip(), self.plan
        if Path(stem).suffix.lower() in (".csv", *SUFFIXES):
            stem = stem.rpartition(".")[0]
        if not Path(stem).name:
            raise ValueError("Type a name to save the plan under.")
        return {f"{stem}.csv": plan_csv(plan), f"{stem}.html": plan_page(plan, tested=self._tested)}

    def _save(self) -> str:
        suffixes, overwrite = (".csv", *SUFFIXES), self.replace.value
        files = {writable(name, suffixes, True): data for name, data in self._files().items()}
        for path in files:
            if path.exists() and not overwrite:
                raise ValueError(f"{path} exists already. Type another name, or tick the box.")
        for path, data in files.items():
            write_whole(path, suffixes, data, overwrite)
        self.replace.value = False
        table, page = files
        return f"<p>Saved {escape(str(table))} and {escape(page.name)}.</p>"

    def _download(self) -> str:
        """The links hold the files themselves, so they work wherever the kernel runs."""
        links = (
            '<a download="{0}" href="data:application/octet-stream;base64,{1}">{0}</a>'.format(
                escape(Path(name).name), b64encode(data).decode()
            )
            for name, data in self._files().items()
        )
        return f"<p>Click to download {' and '.join(links)}.</p>"

    def _attempt(self, action: Callable[[], str]) -> None:
        """A button has no cell for a traceback, so its outcome or its fault is shown beside it."""
        self.outcome.value = "Working…"
        try:
            self.outcome.value = action()
        except (Exception, KeyboardInterrupt) as fault:
            self.outcome.value = ALERT.format(escape(reason(fault)))

    def __repr__(self) -> str:
        return NOTICE

    def _ipython_display_(self) -> None:
        display(self.panel, *([self.explorer.still()] if self.explorer else []))  # type: ignore[no-untyped-call]
