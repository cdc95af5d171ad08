"""From the bytes of a file to text, whatever its encoding. Other formats are named and refused."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TextIO

from . import limits
from .paths import File
from .refusals import NoTableError

_FORMATS = {
    "XML or HTML": rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|[^<>]*>\s*<\w)",
    "JSON": rb'(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[\[{])',
    "Parquet": rb"PAR1[\x00-\x1f]",
    "HDF5": rb"\x89HDF",
    "an SQLite database": rb"SQLite format",
    "a PDF": rb"%PDF-",
}
_PEMS = re.compile(rb"\d\d/\d\d/\d{4} [\d:]+(,\d+){3},[NSEW],")
_WINDOWS_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 932, 949, 950)]


def _stray_as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


_STRAY = "corridor_lib.stray_as_cp1252"
codecs.register_error(_STRAY, _stray_as_cp1252)


@dataclass(frozen=True)
class Text:
    """A text file that is within the limits. ``doubt`` says so if its encoding is a guess."""

    file: File
    encoding: str
    lines: int
    doubt: str = ""

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        errors = _STRAY if self.doubt else "strict"
        with self.file.open() as raw, io.TextIOWrapper(raw, self.encoding, errors, "") as stream:
            try:
                yield stream
            except UnicodeError as error:
                raise ValueError(
                    f"{self.file.name} is not valid {self.encoding} ({error}). Save it again as "
                    "UTF-8, or give its code page, as in encoding='cp1252'."
                ) from None


def as_text(file: File, encoding: str | None = None) -> Text:
    """Count the lines and find the encoding in one quick pass, which stops at any limit."""
    try:
        wide = b"\0" in "a".encode("utf-8" if encoding is None else encoding)
    except (LookupError, TypeError):
        raise ValueError(f"encoding {encoding!r} is unknown. Try 'cp1252'.") from None
    start = file.start()
    marked = _marked_encoding(start)
    if not (marked or wide) and (other := _other_format(start)):
        raise NoTableError(f"{file.name} is {other}, not a text table or a workbook.")
    if encoding is None and _PEMS.match(start) and file.stated_size() > limits.LINE_BYTES:
        # A district's day is large, and holds only codes and numbers. Unpack it just once.
        return Text(file, "utf-8", file.stated_size() * start.count(b"\n") // len(start))
    size = lines = 0
    unusual: list[bytes] = []  # Lines with more than ASCII, from blocks that are not UTF-8.
    utf8 = codecs.getincrementaldecoder("utf-8")()
    with file.open() as stream:
        while block := stream.read(limits.LINE_BYTES):
            lines += block.count(b"\n") or block.count(b"\r")
            file.check_size(size := size + len(block))
            if len(block) == limits.LINE_BYTES and b"\n" not in block and b"\r" not in block:
                raise ValueError(
                    f"{file.name} has a line of over {limits.LINE_BYTES:,} bytes: it is no table."
                )
            try:
                utf8.decode(block, final=len(block) < limits.LINE_BYTES)
            except UnicodeDecodeError:
                utf8.reset()
                if len(unusual) < 500:
                    unusual += [line for line in block.splitlines() if not line.isascii()][:500]
    if encoding or marked or not unusual:
        known = encoding or marked or "utf-8"
        return Text(file, "utf-8-sig" if codecs.lookup(known).name == "utf-8" else known, lines)
    guess = _guess(unusual)
    page = "cp1252" if guess == "utf-8-sig" else guess
    doubt = f"Some text is not UTF-8, and {page} was assumed. Check the names, or give encoding=."
    return Text(file, guess, lines, doubt)


def _marked_encoding(start: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero in every other byte of UTF-16."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):  # One begins as UTF-16's does.
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = (half.count(0) > len(half) / 2 for half in (start[::2], start[1::2]))
    return None if even == odd else "utf-16-be" if even else "utf-16-le"


def _other_format(start: bytes) -> str | None:
    named = next((name for name, mark in _FORMATS.items() if re.match(mark, start)), None)
    controls = re.findall(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", start.rstrip(b"\0") or start)
    return named or ("a binary file" if len(controls) > len(start) / 25 else None)


def _guess(lines: list[bytes]) -> str:
    """The likeliest encoding of lines that are not all UTF-8. Digits read alike in every one."""
    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    sample = b"\n".join(lines)
    as_utf8 = sample.decode("utf-8", "replace")
    sound = re.findall("[^\x00-\x7f\ufffd]", as_utf8)
    latin = sound and all(letter < "\u0180" or letter in "‘’“”–—" for letter in sound)
    if latin or len(sound) >= 2 * as_utf8.count("\ufffd"):
        return "utf-8-sig"  # With a few stray bytes, as after edits in two programs.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"  # Lone accents are too little to tell one Latin code page from another.
    best = from_bytes(sample, cp_isolation=[*_WINDOWS_PAGES, "gb18030"]).best()
    return best.encoding if best else "cp1252"
