"""Finding the files that the user means, and opening them, packed or not."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeAlias, cast

import pandas as pd

from ...traffic.report import Notes, listing
from . import limits
from .refusals import RECIPE

PathLike: TypeAlias = str | os.PathLike[str]
OneTable: TypeAlias = PathLike | pd.DataFrame | Mapping[str, bytes]
Paths: TypeAlias = OneTable | Iterable[PathLike | pd.DataFrame] | Mapping[str, pd.DataFrame]

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".gz", ".xlsx", ".xlsm", ".xls")
_Frame = pd.DataFrame | pd.Series
_GZIP = b"\x1f\x8b"
_JUNK = ".", "~$", "__MACOSX"  # How hidden files and Excel's lock files begin.


@dataclass(frozen=True, eq=False)
class File:
    """A file on disk, the bytes of an upload, or a DataFrame. ``name`` is what messages call it."""

    name: str
    content: Path | bytes | pd.DataFrame
    in_folder: bool = False  # It was not asked for by name, and may hold something else.

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The bytes, gunzipped if need be. The content decides that, not the name."""
        try:
            self.check_size(self.stated_size())
            with self._raw() as stream:
                packed = stream.read(2) == _GZIP
                stream.seek(0)
                yield cast(IO[bytes], gzip.GzipFile(fileobj=stream)) if packed else stream
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(
                f"{self.name} is a damaged or unfinished gzip file ({error}). Fetch it again."
            ) from None
        except OSError as error:
            raise ValueError(f"{self.name} cannot be read: {error.strerror}.") from None

    def _raw(self) -> IO[bytes]:
        content = self.content
        assert not isinstance(content, pd.DataFrame)
        return content.open("rb") if isinstance(content, Path) else io.BytesIO(content)

    def stated_size(self) -> int:
        """The bytes unpacked, at least. Gzip's trailer has them, or their remainder past 4 GiB."""
        with self._raw() as stream:
            packed, size = stream.read(2) == _GZIP, stream.seek(0, os.SEEK_END)
            stream.seek(max(size - 4, 0))
            return max(size, int.from_bytes(stream.read(4), "little")) if packed else size

    def check_size(self, size: int) -> None:
        limits.check(size, limits.FILE_BYTES, self.name, "bytes unpacked", "Split it by month.")

    def same_as(self, other: "File") -> bool:
        if isinstance(self.content, Path) and isinstance(other.content, Path):
            return self.content.samefile(other.content)
        if isinstance(self.content, bytes) and isinstance(other.content, bytes):
            return self.content == other.content
        return False

    def known_as(self) -> dict[str, str]:
        """Its name without endings, and its folder's. Either may be a station's id."""
        if isinstance(self.content, pd.DataFrame) and not self.in_folder:  # We made its name up.
            return {}
        path = self.content.absolute() if isinstance(self.content, Path) else Path(self.name)
        return {"file": re.sub(r"(?i)(\.[a-z]+)+$", "", path.name), "folder": path.parent.name}

    def start(self) -> bytes:
        """The first few thousand bytes."""
        with self.open() as stream:
            return stream.read(4096)


def find(paths: Paths, notes: Notes) -> list[File]:
    """The files in a path, a folder, a pattern such as ``*.csv``, a list of those, or uploads."""
    if isinstance(paths, Mapping):
        files = [File(str(key), _content(paths[key]), True) for key in sorted(paths, key=_natural)]
    else:
        alone = str | bytes | io.IOBase | _Frame
        several = isinstance(paths, Iterable) and not isinstance(paths, alone)
        given = list(cast(Iterable[object], paths)) if several else [paths]
        frames = {n: one for n, one in enumerate(given) if isinstance(one, _Frame)}
        places = [one for n, one in enumerate(given) if n not in frames]
        found = {p.resolve(): (p, loose) for one in places for p, loose in _expand(one, notes)}
        distinct = len({path.name for path, _ in found.values()}) == len(found)
        files = [File(p.name if distinct else str(p), p, loose) for p, loose in found.values()]
        for n, frame in frames.items():
            files.append(File(f"DataFrame {n}" if several else "DataFrame", _content(frame)))
    if not files:
        raise ValueError("No files were given.")
    return files


def find_one(path: OneTable, what: str) -> File:
    """The single file at ``path``."""
    files = find(path, Notes())
    if len(files) > 1:
        raise ValueError(f"{what} must be one file, not {listing(file.name for file in files)}.")
    return files[0]


def _content(data: object) -> bytes | pd.DataFrame:
    if isinstance(data, _Frame):
        return pd.DataFrame(data)
    if isinstance(data, bytes | bytearray | memoryview):
        return bytes(data)
    raise ValueError("A dict of files must map each name to the file's bytes, or to a DataFrame.")


def _expand(given: object, notes: Notes) -> list[tuple[Path, bool]]:
    """Each file, and whether it may hold something else."""
    if not isinstance(given, str | os.PathLike) or given == "":
        raise ValueError(f"Expected a path or a pandas DataFrame, not {given!r:.80}.")
    path = Path(os.path.expanduser(given))
    if os.path.isfile(path):
        return [(path, False)]
    if os.path.isdir(path):
        inside = [p for p in path.iterdir() if not p.name.startswith(_JUNK)]
        tables = [p for p in inside if p.is_file() and p.suffix.lower() in SUFFIXES]
        if not tables:
            raise ValueError(
                f"The folder {path} holds no file ending in {', '.join(SUFFIXES)}. For subfolders, "
                f"give a pattern such as '*/*.csv'. {RECIPE}"
            )
        if others := sorted(p.name for p in set(inside) - set(tables)):
            notes.say("left_out", f"Subfolders, and files of other kinds: {listing(others)}.")
        return [(p, True) for p in sorted(tables, key=_natural)]
    matches = _matches(path)
    if folders := [p.name for p in matches if not p.is_file()]:
        notes.say("left_out", f"Folders that fit the pattern: {listing(folders)}.", kind="folders")
    if files := [(p, p.suffix.lower() not in SUFFIXES) for p in matches if p.is_file()]:
        return files
    raise ValueError(f"There is no file{'' if matches else ' or folder'} at {path.absolute()}.")


def _matches(pattern: Path) -> list[Path]:
    """What fits a pattern, but for junk. Before the first *, brackets are part of the name."""
    fixed = next(p for p in (pattern, *pattern.parents) if "*" not in str(p))
    if fixed == pattern:
        return []
    found = sorted(fixed.glob(str(pattern.relative_to(fixed))), key=_natural)
    return [p for p in found if not any(n.startswith(_JUNK) for n in p.relative_to(fixed).parts)]


def _natural(name: object) -> list[str]:
    """A sort key that puts day_2 before day_10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(name))]
