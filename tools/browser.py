"""Drive a private JupyterLab in the system's Chromium, for tests, benchmarks and screenshots."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, BrowserContext, Locator, Page, sync_playwright

from tools.server import request, serve

CLASSROOM = "classroom.test"  # This computer, by a name that gets no more trust than plain http.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    # Every page must work offline, so the browser can reach nothing but this computer.
    "--no-proxy-server",
    f"--host-resolver-rules=MAP {CLASSROOM} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
WINDOWS_CHROME = r"C:\Program Files\Google\Chrome\Application\chrome.exe"
PANEL = "window.jupyterapp.shell.currentWidget"


def find_chromium() -> str | None:
    """The browser that the variable CHROMIUM names, or else an installed Chromium or Chrome."""
    chosen = os.environ.get("CHROMIUM")
    names = [chosen] if chosen else [*BROWSER_NAMES, MAC_CHROME, WINDOWS_CHROME]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    path = find_chromium()
    if path is None:
        raise FileNotFoundError("Chromium was not found: install it, or set CHROMIUM to its path")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@dataclass(frozen=True)
class Notebook:
    """A notebook that is open in JupyterLab."""

    page: Page
    path: Path
    server: dict

    @property
    def explorers(self) -> list[Locator]:
        return self.page.locator(".corridor-explorer").all()

    def command(self, name: str) -> None:
        """Run one of JupyterLab's menu commands and wait for it to end."""
        self.page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)

    def execute(self, code: str) -> None:
        """Run code in the notebook's kernel, outside any cell."""
        self.page.evaluate(
            f"""async code => {{
                await {PANEL}.sessionContext.session.kernel
                    .requestExecute({{code, silent: true}}).done;
                await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
            }}""",
            code,
        )

    def wait_until_idle(self) -> None:
        """Wait for the cells sent so far. Widgets may answer later, from a thread of their own."""
        self.execute("")

    def run_all(self) -> None:
        self.command("notebook:run-all-cells")
        self.wait_until_idle()
        self.page.wait_for_function("!document.body.innerText.includes('Loading widget...')")

    def errors(self) -> list[str]:
        """The text of every traceback and warning on the page."""
        kinds = ("application/vnd.jupyter.stderr", "application/vnd.jupyter.error")
        selector = ", ".join(f"[data-mime-type='{kind}']" for kind in kinds)
        return self.page.locator(selector).all_text_contents()

    def unfold(self) -> None:
        """Open every hint and solution."""
        self.page.evaluate("document.querySelectorAll('details').forEach(d => { d.open = true })")

    def close(self) -> None:
        """Close the page and end its kernel, as shutting the computer down would."""
        self.page.close()
        for session in json.loads(request(self.server, "api/sessions")):
            if session["path"] == self.path.name:
                request(self.server, f"api/sessions/{session['id']}", "DELETE")


@dataclass(frozen=True)
class Lab:
    """A running JupyterLab that serves a scratch folder."""

    context: BrowserContext  # One for all pages, so that JupyterLab's scripts are cached.
    folder: Path
    server: dict

    def copy(self, notebook: Path) -> Path:
        return Path(shutil.copy(notebook, self.folder))

    def open(self, path: Path, size: tuple[int, int] = (1280, 900)) -> Notebook:
        """Open a notebook of the scratch folder, alone in its window, with its kernel ready."""
        page = self.context.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        place = f"lab/workspaces/{secrets.token_hex(4)}/tree/{path.name}"
        page.goto(f"{self.server['url']}{place}?token={self.server['token']}")
        page.wait_for_function(
            f"window.jupyterapp && {PANEL}?.sessionContext?.session?.kernel?.status === 'idle'"
        )
        page.wait_for_selector("#jupyterlab-splash", state="detached")
        page.evaluate("jupyterapp.shell.collapseLeft()")
        notebook = Notebook(page, path, self.server)
        notebook.wait_until_idle()
        return notebook


@contextmanager
def jupyterlab(browser: Browser, theme: str = "light") -> Iterator[Lab]:
    with serve(theme) as server, closing(browser.new_context()) as context:
        context.set_default_timeout(120_000)
        yield Lab(context, Path(server["root_dir"]), server)
