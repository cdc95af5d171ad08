"""Run notebooks and save their outputs: ``python -m tools.refresh [NOTEBOOK ...]``.

What is saved depends on the code alone, so a second run changes nothing. A notebook that raises
an error, writes to stderr or prints a path of this computer is left as it was.
"""

import argparse
import hashlib
import json
import sys
import tempfile
from pathlib import Path

import matplotlib.font_manager  # noqa: F401  Builds the font cache, of which a kernel would warn.
import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from corridor_lib.course.launcher import drop_widget_views

ROOT = Path(__file__).resolve().parents[1]
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"file_extension": ".py", "name": "python", "pygments_lexer": "ipython3"},
}
# What JupyterLab records about a run, as opposed to what an author sets (tags, folded source).
RUN_METADATA = ("collapsed", "execution", "ExecuteTime", "scrolled", "trusted")


class RefreshError(Exception):
    """A notebook's outputs are not fit to save."""


def execute(notebook: NotebookNode, folder: Path) -> None:
    """Run every cell in ``folder``, with this interpreter whatever kernels are registered."""
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook,
        km=kernel,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        store_widget_state=False,
        resources={"metadata": {"path": str(folder)}},
    )
    try:
        client.execute(cleanup_kc=True)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        raise RefreshError(str(error)) from None


def tidy(notebook: NotebookNode) -> None:
    """Remove whatever differs from one run, or one computer, to the next."""
    notebook.metadata = nbformat.from_dict(METADATA)
    drop_widget_views({"type": "notebook", "content": notebook})
    for cell in notebook.cells:
        for key in RUN_METADATA:
            cell.metadata.pop(key, None)
        for output in cell.get("outputs", []):
            if output.output_type == "error":  # In a cell tagged raises-exception.
                output.traceback = [f"{output.ename}: {output.evalue}"]
            elif "image/png" in output.get("data", {}) and "description" in cell.metadata:
                # Plain Matplotlib gives no text for those who cannot see, so its cell holds one.
                output.metadata.setdefault("image/png", {})["alt"] = cell.metadata.description


def check(notebook: NotebookNode) -> None:
    """Refuse outputs that a reader should not see."""
    folders = [str(ROOT), sys.prefix, str(Path(tempfile.gettempdir(), "_"))[:-1]]
    for number, cell in enumerate(notebook.cells, start=1):
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise RefreshError(f"cell {number} wrote to stderr:\n{output.text}")
            texts = [v for k, v in output.get("data", {}).items() if k.startswith("text/")]
            for text in [output.get("text", ""), output.get("evalue", ""), *texts]:
                if any(folder in text for folder in folders):
                    raise RefreshError(f"cell {number} shows a path of this computer:\n{text}")


def read(path: Path) -> NotebookNode:
    """Read a notebook. A cell keeps its id, and one without gets an id made from its text."""
    raw = json.loads(path.read_text(encoding="utf-8"))
    raw["nbformat_minor"] = max(raw["nbformat_minor"], 5)
    taken = set()
    for number, cell in enumerate(raw["cells"]):
        if "id" not in cell or cell["id"] in taken:
            cell["id"] = hashlib.sha256(f"{number}{cell['source']}".encode()).hexdigest()[:8]
        taken.add(cell["id"])
    return nbformat.reads(json.dumps(raw), as_version=4)


def refresh(path: Path) -> bool:
    """Run one notebook and save it. Return whether the file changed."""
    before = path.read_bytes()
    notebook = read(path)
    execute(notebook, path.parent)
    tidy(notebook)
    check(notebook)
    if path.read_bytes() != before:
        raise RefreshError("it was edited while it ran; run the command again")
    after = (nbformat.writes(notebook) + "\n").encode()
    if after != before:
        path.write_bytes(after)
    return after != before


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.refresh", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="default: every lesson")
    paths = parser.parse_args(arguments).notebooks or sorted(ROOT.glob("notebooks/*.ipynb"))
    for path in paths:
        if path.suffix != ".ipynb" or not path.is_file():
            parser.error(f"{path} is not a notebook file")
    failed = False
    for path in paths:
        try:
            print(f"{path.name}: {'updated' if refresh(path) else 'unchanged'}", flush=True)
        except RefreshError as error:
            print(f"{path.name}: NOT SAVED: {error}", file=sys.stderr, flush=True)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
