"""What the tests of JupyterLab and of the site both look for."""

import time
from pathlib import Path

LESSONS = sorted(Path(__file__).resolve().parents[2].glob("notebooks/[0-9][0-9]_*.ipynb"))

RAW_LATEX = r"""areas => areas.flatMap(area => {
    // MathJax shows a formula that it cannot parse as an error, and an unknown command in red.
    const failed = [...area.querySelectorAll("mjx-merror, mjx-mtext[style*='red']")]
        .map(node => "failed: " + node.closest("mjx-container").textContent);
    const prose = area.cloneNode(true);
    // Docstrings (dl.py) write their formulas in plain text on purpose, for help().
    prose.querySelectorAll("mjx-container, code, pre, style, dl.py").forEach(n => n.remove());
    const raw = /\\[a-zA-Z]{2,}|\\[(\[]|[_^]\{|\$[^\s\d]|\$\d\S*\$/g;
    const text = prose.textContent;
    return [...failed, ...[...text.matchAll(raw)].map(m => text.substr(m.index, 40))];
})"""


def eventually(condition, seconds=60):
    """Whether the condition comes true. The limit only ends a test that would fail anyway."""
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def raw_latex(areas, seconds=20):
    """Maths that is still not typeset, once MathJax has had time."""
    eventually(lambda: not areas.evaluate_all(RAW_LATEX), seconds)
    return areas.evaluate_all(RAW_LATEX)
