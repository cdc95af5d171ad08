"""Text that any stream can take. On Windows, output sent to a file has no Greek letters."""

import sys

_SPELT_OUT = {"ω": "omega", "✓": "OK", "✗": "X", "−": "-", "²": "^2", "×": "x"}


def printable(text: str) -> str:
    """``text``, with each character that standard output lacks spelt out or escaped."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def fit(character: str) -> str:
        escaped = character.encode(encoding, "backslashreplace").decode(encoding)
        return character if escaped == character else _SPELT_OUT.get(character, escaped)

    return "".join(map(fit, text))
