"""Finding the files that the user means, and opening them, packed or not."""

import gzip
import io
import os
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeAlias, cast

from ..traffic.report import Notes, listing
from . import limits

PathLike: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = PathLike | Iterable[PathLike] | Mapping[str, bytes]

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".gz", ".xlsx", ".xlsm", ".xls")


@dataclass(frozen=True)
class File:
    """A file on disk, or the bytes of an upload. ``name`` is what messages call it."""

    name: str
    content: Path | bytes
    in_folder: bool = False

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The bytes, gunzipped if need be. The content decides that, not the name."""
        try:
            with ExitStack() as stack:
                content = self.content
                stream: IO[bytes] = stack.enter_context(
                    content.open("rb") if isinstance(content, Path) else io.BytesIO(content)
                )
                self.check_size(stream.seek(0, os.SEEK_END))
                stream.seek(0)
                packed = stream.read(2) == b"\x1f\x8b"
                if packed:  # The trailer holds the unpacked size, or its remainder past 4 GiB.
                    stream.seek(max(stream.seek(0, os.SEEK_END) - 4, 0))
                    self.check_size(int.from_bytes(stream.read(4), "little"))
                stream.seek(0)
                if packed:
                    stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))
                yield stream
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(
                f"{self.name} is a damaged or unfinished gzip file ({error}). Fetch it again."
            ) from None
        except OSError as error:
            raise ValueError(f"{self.name} cannot be read: {error.strerror}.") from None

    def check_size(self, size: int) -> None:
        limits.check(size, limits.FILE_BYTES, self.name, "bytes unpacked", "Split it by month.")

    def same_as(self, other: "File") -> bool:
        if isinstance(self.content, Path) and isinstance(other.content, Path):
            return self.content.samefile(other.content)
        return self.content == other.content

    def start(self) -> bytes:
        """The first few thousand bytes."""
        with self.open() as stream:
            return stream.read(4096)


def find(paths: Paths, notes: Notes) -> list[File]:
    """The files in a path, a folder, a pattern such as ``*.csv``, a list of those, or uploads."""
    if isinstance(paths, Mapping):
        if not all(isinstance(data, bytes | bytearray | memoryview) for data in paths.values()):
            raise ValueError("A dict of files must map each name to the file's bytes.")
        files = [File(str(name), bytes(paths[name]), True) for name in sorted(paths, key=_natural)]
    else:
        several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes | io.IOBase)
        given = list(cast(Iterable[object], paths)) if several else [paths]
        found = {
            path.resolve(): (path, loose) for one in given for path, loose in _expand(one, notes)
        }
        distinct = len({path.name for path, _ in found.values()}) == len(found)
        files = [File(p.name if distinct else str(p), p, loose) for p, loose in found.values()]
    if not files:
        raise ValueError("No files were given.")
    return files


def find_one(path: PathLike | Mapping[str, bytes], what: str) -> File:
    """The single file at ``path``."""
    files = find(path, Notes())
    if len(files) > 1:
        raise ValueError(f"{what} must be one file, not {listing(file.name for file in files)}.")
    return files[0]


def _expand(given: object, notes: Notes) -> list[tuple[Path, bool]]:
    if not isinstance(given, str | os.PathLike) or given == "":
        raise ValueError(f"Expected the path of a file or folder, not {given!r:.80}.")
    path = Path(given).expanduser()
    if path.is_file():
        return [(path, False)]
    if path.is_dir():
        inside = [p for p in path.iterdir() if not p.name.startswith((".", "~$"))]
        tables = [p for p in inside if p.is_file() and p.suffix.lower() in SUFFIXES]
        if not tables:
            raise ValueError(f"The folder {path} holds no file ending in {', '.join(SUFFIXES)}.")
        if others := sorted(p.name for p in set(inside) - set(tables)):
            notes.say("left_out", f"Subfolders, and files of other kinds: {listing(others)}.")
        return [(p, True) for p in sorted(tables, key=_natural)]
    if matches := [p for p in path.parent.glob(path.name) if "*" in path.name and p.is_file()]:
        return [(p, False) for p in sorted(matches, key=_natural)]
    raise ValueError(f"There is no file or folder at {path.absolute()}.")


def _natural(name: object) -> list[str]:
    """A sort key that puts day_2 before day_10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(name))]
