"""The account of what was read, merged and left out, which travels with the data to the plan."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape
from typing import NamedTuple, SupportsInt

from .._support.display import printable

HEADINGS = "read", "merged", "left_out", "check"
ROAD = "Road: "  # How the sentence that names the road begins.
PROBE = "Probe segments never fail, so their gaps say nothing of a sensor's q."


class Finding(NamedTuple):
    """One sentence of a report. Code knows it by its ``kind``, and its station's ``milepost``."""

    heading: str
    sentence: str
    kind: str = ""
    milepost: float | None = None


@dataclass(frozen=True, repr=False)
class Report:
    """Short sentences under four headings. Those under ``check`` need the user's judgement."""

    findings: tuple[Finding, ...] = ()

    @property
    def read(self) -> tuple[str, ...]:
        """What was read, and how."""
        return self._under("read")

    @property
    def merged(self) -> tuple[str, ...]:
        """What was averaged or joined."""
        return self._under("merged")

    @property
    def left_out(self) -> tuple[str, ...]:
        """What was dropped, and why."""
        return self._under("left_out")

    @property
    def check(self) -> tuple[str, ...]:
        """What looks doubtful."""
        return self._under("check")

    def lines(self) -> list[tuple[str, str]]:
        """Each sentence, after its heading."""
        return [
            (heading.replace("_", " "), sentence)
            for heading in HEADINGS
            for sentence in self._under(heading)
        ]

    def _under(self, heading: str) -> tuple[str, ...]:
        return tuple(found.sentence for found in self.findings if found.heading == heading)

    def __repr__(self) -> str:
        return printable("\n".join(f"{heading:<8}  {text}" for heading, text in self.lines()))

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

    def __init__(self, earlier: Iterable[Finding] = ()) -> None:
        self._found: dict[Finding, tuple[int, str]] = dict.fromkeys(earlier, (0, ""))
        self._first_rows: dict[Finding, int] = {}

    def say(
        self, heading: str, sentence: str, kind: str = "", milepost: float | None = None
    ) -> None:
        self._found[Finding(heading, sentence, kind, milepost)] = 0, ""

    def count(
        self, heading: str, what: str, n: SupportsInt, first: str = "", kind: str = "", row: int = 0
    ) -> None:
        """Add n to a tally, which remembers the place of its first case, and any file's ``row``."""
        if int(n):
            finding = Finding(heading, what, kind)
            if row and finding not in self._found:
                self._first_rows[finding] = row
            so_far, first = self._found.get(finding, (0, first))
            self._found[finding] = so_far + int(n), first

    def reword(self, old: str, new: str) -> None:
        """Change a sentence that later rows have made untrue. An empty one is left out."""
        self._found = {
            found._replace(sentence=new) if found.sentence == old else found: tally
            for found, tally in self._found.items()
            if new or found.sentence != old
        }

    @contextmanager
    def by_row(self, start: int, step: int) -> Iterator[None]:
        """Order the tallies begun meanwhile by their rows, taking ``step`` rows at a time."""
        rows = self._first_rows = {}
        yield
        ordered = iter(sorted(rows, key=lambda finding: (rows[finding] - start) // step))
        findings = [next(ordered) if finding in rows else finding for finding in self._found]
        self._found = {finding: self._found[finding] for finding in findings}

    def report(self, opening: str = "") -> Report:
        """All that was said, after an ``opening`` sentence on what was read."""
        findings = [Finding("read", opening)] if opening else []
        for finding, (number, first) in self._found.items():
            tally = ""
            if number:
                tally = f": {number:,} (first: {first})." if first else f": {number:,}."
            findings.append(finding._replace(sentence=finding.sentence + tally))
        return Report(tuple(findings))


def note_probes(notes: Notes) -> None:
    notes.say("check", f"{PROBE} Give q yourself, as in sites(q=0.2).", kind="probe")


def from_probes(report: Report) -> bool:
    """Whether the speeds are those of probe vehicles, on a road that may have no sensors."""
    return any(found.kind == "probe" for found in report.findings)


def road_of(report: Report) -> str:
    """The route and direction that were read, if the files named them."""
    return next((line[len(ROAD) : -1] for line in report.read if line.startswith(ROAD)), "")


def site_names(groups: Iterable[Iterable[str]]) -> tuple[str, ...] | None:
    """One name for each site, from those of the stations merged into it."""
    names = tuple(" / ".join(sorted(set(group) - {""})) for group in groups)
    return names if any(names) else None


def listing(items: Iterable[object], most: int = 8) -> str:
    """'a, b, c and 4 more'."""
    words = [f"{item:.10g}" if isinstance(item, float) else str(item) for item in items]
    shown = ", ".join(words[:most])
    return f"{shown} and {len(words) - most:,} more" if len(words) > most else shown


def counted(number: int, noun: str) -> str:
    """'1 file', '1,200 files'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
