"""How records show themselves: as aligned text in a terminal, and as a table in a notebook."""

from html import escape

from .streams import printable
from .validate import Array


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
