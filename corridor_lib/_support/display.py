"""How records show themselves: as aligned text in a terminal, and as a table in a notebook."""

import sys
from html import escape

from .arrays import Array

_SPELT_OUT = {"ω": "omega", "✓": "OK", "✗": "X", "−": "-", "²": "^2", "×": "x"}


class Summary:
    """Mixin for a dataclass declared with ``repr=False``. Define ``_rows``."""

    def _title(self) -> str:
        return type(self).__name__

    def _rows(self) -> dict[str, str]:
        raise NotImplementedError

    def __repr__(self) -> str:
        rows = {printable(label): printable(value) for label, value in self._rows().items()}
        width = max(map(len, rows))
        lines = (f"  {label:<{width}}  {value}" for label, value in rows.items())
        return "\n".join([self._title(), *lines])

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        body = "".join(
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(value)}</td></tr>"
            for label, value in self._rows().items()
        )
        head = f'<thead><tr><th colspan="2" {left}>{self._title()}</th></tr></thead>'
        return f'<table class="tex2jax_ignore mathjax_ignore">{head}<tbody>{body}</tbody></table>'


def span(values: Array) -> str:
    """'0.1 to 0.4', or one number if all the values print alike."""
    low, high = f"{values.min():.4g}", f"{values.max():.4g}"
    return low if low == high else f"{low} to {high}"


def printable(text: str) -> str:
    """``text``, with each character that standard output lacks spelt out or escaped.

    On Windows, output sent to a file has no Greek letters.
    """
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def fit(character: str) -> str:
        escaped = character.encode(encoding, "backslashreplace").decode(encoding)
        return character if escaped == character else _SPELT_OUT.get(character, escaped)

    return "".join(map(fit, text))
