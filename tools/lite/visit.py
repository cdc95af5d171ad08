"""Serve a built site as a plain host would, from a sub-path on loopback, and visit it."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import BrowserContext, Locator

from tools.browser import PANEL, Notebook


@dataclass(frozen=True)
class Host:
    """A site's ``address``, and the bytes ``sent`` so far for each file."""

    folder: Path
    address: str
    sent: dict[str, int]

    def live_bytes(self) -> int:
        """What JupyterLite has fetched, as opposed to the pages around it."""
        return sum(size for name, size in self.sent.items() if "/live/" in name)


@contextmanager
def host(folder: Path) -> Iterator[Host]:
    sent: dict[str, int] = {}

    class Handler(SimpleHTTPRequestHandler):
        def __init__(self, *arguments: Any) -> None:
            super().__init__(*arguments, directory=folder.parent)

        def copyfile(self, source: Any, output: Any) -> None:
            name = self.path.partition("?")[0]
            sent[name] = sent.get(name, 0) + os.fstat(source.fileno()).st_size
            super().copyfile(source, output)

        def log_message(self, *_: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield Host(folder, f"http://127.0.0.1:{server.server_port}/{folder.name}/", sent)
        finally:
            server.shutdown()


class LiveNotebook(Notebook):
    """A notebook in JupyterLite, whose kernel ends with its page."""

    def close(self) -> None:
        self.page.close()

    def saved_form(self) -> dict:
        return self.page.evaluate(f"{PANEL}.context.model.toJSON()")

    def settled(self) -> str:
        """Wait for the loading to end. Return "ready", or "waiting" if cells are left unrun."""
        self.page.wait_for_function(f"window.jupyterapp && {PANEL}?.context?.isReady")
        bar = self.page.wait_for_selector("#course-bar:not([data-state=loading])")
        return bar.get_attribute("data-state")

    def cell(self, text: str) -> Locator:
        """The first code cell whose source holds this text, scrolled into view."""
        place = self.page.wait_for_function(
            f"""text => window.jupyterapp && {PANEL}?.context?.isReady
                && 1 + {PANEL}.content.widgets.findIndex(({{model}}) =>
                    model.type === "code" && model.sharedModel.getSource().includes(text))""",
            arg=text,
        ).json_value()
        cell = self.page.locator(".jp-Notebook:visible .jp-Cell").nth(place - 1)
        cell.scroll_into_view_if_needed()
        return cell

    def type_over(self, text: str, source: str) -> Locator:
        """Click in the cell that holds ``text``, and type ``source`` in its place."""
        cell = self.cell(text)
        cell.locator(".cm-content").click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(source)
        return cell

    def answer(self, text: str, source: str) -> Locator:
        """Type over a cell, press Shift+Enter, and return the cell's output area."""
        cell = self.type_over(text, source)
        self.page.keyboard.press("Shift+Enter")
        return cell.locator(".jp-Cell-outputArea")


def open_lesson(
    context: BrowserContext, address: str, lesson: Path, size: tuple[int, int] = (1280, 720)
) -> LiveNotebook:
    """Press the button on a lesson's page."""
    page = context.new_page()
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.goto(f"{address}notebooks/{lesson.stem}.html")
    page.get_by_role("link", name="Run this lesson", exact=True).click()
    return LiveNotebook(page, lesson, {})
