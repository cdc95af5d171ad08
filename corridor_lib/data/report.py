"""The account of what was read, merged and left out, which travels with the data to the plan."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import SupportsInt

from ..corridor import Sites

DEAD = "Stations never observed: "


@dataclass(frozen=True, repr=False)
class Report:
    """Short sentences under four headings. Those under ``check`` need the user's judgement."""

    read: tuple[str, ...] = ()
    merged: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    check: tuple[str, ...] = ()

    def lines(self) -> list[tuple[str, str]]:
        """Each sentence, after its heading."""
        return [
            (heading.replace("_", " "), sentence)
            for heading, sentences in vars(self).items()
            for sentence in sentences
        ]

    def __repr__(self) -> str:
        return "\n".join(f"{heading:<8}  {sentence}" for heading, sentence in self.lines())

    def _repr_html_(self) -> str:
        left = 'style="text-align: left; vertical-align: top"'
        rows = "".join(
            f"<tr><th {left}>{heading.replace(' ', '&nbsp;')}</th>"
            f"<td {left}>{escape(sentence)}</td></tr>"
            for heading, sentence in self.lines()
        )
        return f'<table class="tex2jax_ignore mathjax_ignore"><tbody>{rows}</tbody></table>'


class Notes:
    """Gathers a report while files are read. What many files have in common is said once."""

    def __init__(self, earlier: Report | None = None) -> None:
        self._found: dict[tuple[str, str], tuple[int, str]] = {}
        for heading, sentence in earlier.lines() if earlier else []:
            self.say(heading.replace(" ", "_"), sentence)

    def say(self, heading: str, sentence: str) -> None:
        self._found[heading, sentence] = 0, ""

    def count(self, heading: str, what: str, number: SupportsInt, first: str = "") -> None:
        """Add to a tally, which remembers the place of its first case."""
        if int(number):
            so_far, first = self._found.get((heading, what), (0, first))
            self._found[heading, what] = so_far + int(number), first

    def report(self) -> Report:
        sentences: dict[str, tuple[str, ...]] = {}
        for (heading, text), (number, first) in self._found.items():
            if number:
                text += f": {number:,}" + (f" (first: {first})." if first else ".")
            sentences[heading] = (*sentences.get(heading, ()), text)
        return Report(**sentences)


@dataclass(frozen=True, init=False, repr=False, eq=False)
class SitesFromData(Sites):
    """``Sites`` that remember their source, so that a saved plan can state its assumptions.

    ``unit`` is that of the mileposts, if the files state one. ``days`` are the days of readings.
    """

    report: Report
    unit: str | None
    days: tuple[str, ...]

    def __init__(
        self, sites: Sites, report: Report, unit: str | None = None, days: tuple[str, ...] = ()
    ) -> None:
        vars(self).update(vars(sites), report=report, unit=unit, days=days)

    def _title(self) -> str:
        return "Sites"

    def _rows(self) -> dict[str, str]:
        dead = [line for line in self.report.left_out if line.startswith(DEAD)]
        notices = {"left out": " ".join(dead), "check": " ".join(self.report.check)}
        return super()._rows() | {label: text for label, text in notices.items() if text}


def listing(items: Iterable[object], most: int = 8) -> str:
    """'a, b, c and 4 more'."""
    words = [f"{item:.10g}" if isinstance(item, float) else str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" * (len(words) > most))


def counted(number: int, noun: str) -> str:
    """'1 file', '1,200 files'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
