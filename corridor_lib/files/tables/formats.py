"""Opening a file or a DataFrame as tables: which separator, which sheets, which index."""

from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from ...traffic.report import Notes
from . import decoding, delimited, frames, workbooks
from .headers import HEAD, HeaderFinder
from .paths import File
from .raw_table import RawTable
from .refusals import NoTableError


@dataclass
class Opener(HeaderFinder):
    """Opens the tables whose headers it finds. Only their top rows are parsed."""

    encoding: str | None
    notes: Notes

    def tables(self, file: File) -> list[RawTable]:
        """The table of a text file or a DataFrame, or one for each sheet that has a header."""
        if isinstance(file.content, pd.DataFrame):
            tables = [self._frame_table(file.name, file.content)]
            tables[0].implied = frames.described(file.content)
        elif workbooks.is_workbook(file):
            tables = self._sheet_tables(file)
        else:
            tables = [self._text_table(file)]
        for table in tables:
            table.known_as |= file.known_as()
        return tables

    def _text_table(self, file: File) -> RawTable:
        text = decoding.as_text(file, self.encoding)
        heads, merits, faults = {}, {}, []
        for mark in delimited.SEPARATORS:
            try:
                heads[mark] = head = delimited.head(text, mark, HEAD)
            except ValueError as fault:  # Quotation marks may suit only another separator.
                faults.append(fault)
            else:
                score, index = self.best_row(head)
                merits[mark] = score, len(head[index]) if score else sum(map(len, head))
        if faults and not any(score for score, _ in merits.values()):
            raise faults[0]
        mark = max(merits, key=merits.__getitem__)
        body = partial(delimited.body, text, mark)
        table = self.table(file.name, body, heads[mark], text.lines, mark)
        if text.doubt:
            self.notes.say("check", text.doubt)
        return table

    def _sheet_tables(self, file: File) -> list[RawTable]:
        tables, faults = [], {0: NoTableError(f"{file.name} is empty, or hidden.")}
        implied: dict[str, str] = {}  # Shared by the tables, wherever the description comes.
        for name, frame in workbooks.sheets(file):
            if frame is None:
                self.notes.say("left_out", f"The hidden sheet {name!r}.", kind="hidden")
            elif described := workbooks.pems_description(name, head := frames.head(frame)):
                implied |= described
            elif head:
                body = partial(frames.body, partial(workbooks.sheet, file, name))
                try:
                    table = self.table(f"{file.name}, sheet {name!r}", body, head, len(frame))
                except NoTableError as fault:
                    faults[len(head)] = fault
                    self.notes.say("left_out", f"The sheet {name!r}, which holds no table.")
                else:
                    table.is_sheet, table.implied, table.known_as = True, implied, {"sheet": name}
                    tables.append(table)
        if not tables:
            raise faults[max(faults)]  # That of the longest sheet.
        return tables

    def _frame_table(self, name: str, frame: pd.DataFrame) -> RawTable:
        """Rows are numbered from 0, as by ``iloc``. The labels are the row before them."""
        if (long := frames.stacked(name, frame, self)) is not None:
            name, frame = f"{name} (stacked)", long
        labels, frame = frames.with_index(frame, self)
        above = [] if frames.only_count(labels) else [labels]
        dated = [i for i, dtype in enumerate(frame.dtypes) if dtype.kind == "M"]
        finder = self
        if above and dated and self.timed and not self.claims(labels).keys() & {"time", "date"}:
            labels[dated[0]] = labels[dated[0]] or "time"
            finder = replace(self, named={"time": labels[dated[0]], **self.named})
        body = partial(frames.body, lambda: frame)
        return finder.table(name, body, above + frames.head(frame), len(frame), first=-len(above))
