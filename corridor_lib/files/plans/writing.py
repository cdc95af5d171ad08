"""Writing a plan's file whole, and never over another unless asked."""

import os
import secrets
import shutil
from pathlib import Path

from ..tables.paths import PathLike


def write_whole(path: PathLike, suffixes: tuple[str, ...], data: bytes, overwrite: bool) -> None:
    """Write a plan's file, or say why not."""
    try:
        replace_whole(writable(path, suffixes, overwrite), data)
    except OSError as error:
        raise ValueError(
            f"{path} could not be written ({error.strerror or error}), and any earlier file is "
            "unchanged. Is it open in another program?"
        ) from error


def replace_whole(target: Path, data: bytes) -> None:
    """Write beside the target and then rename, so that nobody ever finds half a file."""
    partial = target.with_name(f".draft-{secrets.token_hex(4)}.part")
    try:
        with partial.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def writable(path: PathLike, suffixes: tuple[str, ...], overwrite: bool) -> Path:
    """The file that ``path`` stands for, if a plan may be written there."""
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in suffixes:
        raise ValueError(
            f"path must end in {suffixes[0]}, not {str(path)!r:.80}. "
            "save_plan writes .csv, and views.save_plan_page writes .html."
        )
    target = Path(os.path.realpath(os.path.expanduser(path)))  # Path's would raise at "~nobody".
    if not os.path.isdir(target.parent):
        raise ValueError(f"path is {str(path)!r}, but there is no folder {target.parent}.")
    if os.path.exists(target) and not overwrite:
        raise ValueError(f"{path} exists already. Choose another name, or pass overwrite=True.")
    return target
