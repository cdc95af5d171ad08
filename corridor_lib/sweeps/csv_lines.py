"""One line of a saved sweep: CSV that gives back exactly what was written, or nothing."""

import ast
import csv
import io
import json
import re
import zlib
from collections.abc import Iterable
from typing import Any

_WORDS = {"None": None, "True": True, "False": False}
_NUMBER = re.compile(r"-?(\d.*|inf|nan)")
_FIELD = re.compile(r'(?:^|,)(?:"([^"]*(?:""[^"]*)*)"|([^,]*))')
# A spreadsheet set to split at semicolons would start a new cell there, quoted or not.
_FORMULA_AFTER_SEMICOLON = re.compile(r""";(?=[\s"]*[=+\-@])""")


def encode(value: Any) -> str:
    """A cell for a plain value or a list.

    Text that could pass for a number or a spreadsheet formula, or that has a line break, is
    written as a Python string in quotes.
    """
    if isinstance(value, list):
        return json.dumps(value).replace(";", r"\u003b")
    if not isinstance(value, str):
        return repr(value)
    harmless = value[:1].isalpha() and value.isprintable() and decode(value) is value
    if harmless and not _FORMULA_AFTER_SEMICOLON.search(value):
        return value
    # The added double quote, cut off again, makes repr choose single quotes.
    quoted = repr(value + '"')[:-2] + "'"
    return _FORMULA_AFTER_SEMICOLON.sub(r"\\x3b", quoted)


def decode(cell: str) -> Any:
    if cell.startswith("'"):
        return ast.literal_eval(cell)
    if cell.startswith("["):
        return json.loads(cell)
    if _NUMBER.fullmatch(cell):
        return int(cell) if cell.lstrip("-").isdigit() else float(cell)
    return _WORDS.get(cell, cell)


def seal(cells: Iterable[str], note: str) -> bytes:
    """The cells as a line, whose last cell holds the note and a checksum of all before it."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow([*cells, note])
    line = text.getvalue().encode()
    return b"%s check=%08x\n" % (line, zlib.crc32(line))


def unseal(line: bytes) -> tuple[list[str], dict[str, str]] | None:
    """The cells and the note's name=value pairs, or None if the line is not as it was written."""
    line, _, check = line.rstrip(b"\r\n").rpartition(b" check=")
    if not line or check != b"%08x" % zlib.crc32(line):
        return None
    # The csv module's reader refuses long cells, and its limit is shared by the whole program.
    fields = _FIELD.findall(line.decode())
    *cells, note = (quoted.replace('""', '"') or bare for quoted, bare in fields)
    pairs = (word.partition("=") for word in note.split())
    return cells, {name: value for name, _, value in pairs}
