"""Cut a Pyodide release down to what the course needs, and add what it lacks.

What every lesson uses loads with the kernel. Everything else is fetched by its first import.
"""

import gzip
import hashlib
import io
import json
import shutil
import zipfile
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
VERSION = "0.27.7"
FONT_LIST_VERSION = 330  # That of the release's Matplotlib.
RELEASE = (
    f"https://github.com/pyodide/pyodide/releases/download/{VERSION}/pyodide-{VERSION}.tar.bz2"
)
RUNTIME, STANDARD_LIBRARY = ["pyodide.js", "pyodide.asm.js"], "python_stdlib.zip"
IN_THE_KERNEL = ["cell_order.py", "figure_links.py", "kernel_setup.py"]
WASM, LOCK = "pyodide.asm.wasm", "pyodide-lock.json"

# Packages of the release, with their dependencies, and pure ones from this environment.
FROM_RELEASE = ["ipython", "matplotlib", "micropip", "pandas", "scipy"]
FROM_HERE = [
    "charset_normalizer",
    "cloudpickle",
    "comm",
    "et_xmlfile",
    "ipywidgets",
    "openpyxl",
    "tqdm",
    "tzdata",
]
ON_FIRST_USE = [
    "charset_normalizer",
    "cloudpickle",
    "et_xmlfile",
    "fontTools",
    "matplotlib_pyodide",
    "pandas",
    "prompt_toolkit",
    "pytz",
    "openpyxl",
    "tqdm",
    "tzdata",
    *(f"scipy.{part}" for part in ("cluster", "io", "misc", "ndimage", "odr", "signal", "stats")),
    "scipy",  # What is left of it. Pyodide would link all its compiled parts, used or not.
]

Files = dict[str, bytes]


def read_lock(release: Path) -> dict:
    """The release's list of packages. Refuses a folder that is not the pinned release."""
    advice = f"Give the folder named pyodide that is inside {RELEASE}"
    for name in [LOCK, WASM, STANDARD_LIBRARY, *RUNTIME]:
        if not (release / name).is_file():
            raise ValueError(f"{release} has no {name}. {advice}")
    lock = json.loads((release / LOCK).read_bytes())
    if lock["info"]["version"] != VERSION:
        raise ValueError(f"{release} holds Pyodide {lock['info']['version']}. {advice}")
    lock["packages"] = _with_dependencies(FROM_RELEASE, lock["packages"])
    for entry in lock["packages"].values():
        path = release / entry["file_name"]
        if not path.is_file() or _digest(path.read_bytes()) != entry["sha256"]:
            raise ValueError(f"{path} is missing or damaged. {advice}")
    return lock


def write(release: Path, out: Path) -> tuple[list[str], int]:
    """Fill ``out``. Return the packages that a kernel starts with, and the first lesson's bytes."""
    lock = read_lock(release)
    entries = lock["packages"]
    contents = {name: _unzip(release / entry["file_name"]) for name, entry in entries.items()}
    contents |= {_key(name): _installed(name) for name in FROM_HERE}
    contents["course"] = _folder(ROOT / "corridor_lib")
    later = {module: _take(module, contents.values()) for module in ON_FIRST_USE}
    contents = {name: files for name, files in contents.items() if files}
    # The kernel insists on these. IPython completes names without one, and a browser has no
    # sockets for the other.
    contents |= {"jedi": {}, "ssl": {}}
    _mend_font_list(contents["matplotlib"])

    out.mkdir(parents=True)
    for name in RUNTIME:
        shutil.copy(release / name, out)
    customize = {"sitecustomize.py": (HERE / "sitecustomize.py").read_bytes()}
    (out / STANDARD_LIBRARY).write_bytes(_zip(_unzip(release / STANDARD_LIBRARY) | customize))
    # Many hosts compress nothing. With the ending .gz, some would also unpack it on the way.
    (out / f"{WASM}.packed").write_bytes(gzip.compress((release / WASM).read_bytes(), mtime=0))
    shutil.copy(HERE / "kernel.js", out)

    archives = {module: _zip(files) for module, files in later.items()}
    index = {module: f"{module}-{_digest(data)[:12]}.zip" for module, data in archives.items()}
    contents["course"] |= {name: (HERE / name).read_bytes() for name in IN_THE_KERNEL}
    contents["course"]["on_first_use.json"] = json.dumps(index).encode()
    for name, files in contents.items():
        entry, data = entries.setdefault(name, _new_entry(name)), _zip(files)
        entry["sha256"] = _digest(data)
        (out / entry["file_name"]).write_bytes(data)
    (out / LOCK).write_text(json.dumps(lock), encoding="utf-8")
    at_start = sum(path.stat().st_size for path in out.iterdir())

    for module, data in archives.items():
        (out / index[module]).write_bytes(data)
    return list(entries), at_start + len(archives["scipy"])


def _mend_font_list(matplotlib: Files) -> None:
    """The release's list is of another computer, so every new kernel would read all the fonts."""
    name = "matplotlib/fontlist.json"
    fonts = json.loads(matplotlib[name])
    fonts["_version"] = FONT_LIST_VERSION
    for kind in ("afmlist", "ttflist"):
        fonts[kind] = [f for f in fonts[kind] if f"matplotlib/mpl-data/{f['fname']}" in matplotlib]
    matplotlib[name] = json.dumps(fonts).encode()


def _key(name: str) -> str:
    return name.replace("_", "-")


def _with_dependencies(names: Iterable[str], packages: dict) -> dict:
    found = {}
    for name in map(_key, names):
        found |= _with_dependencies(packages[name]["depends"], packages) | {name: packages[name]}
    return found


def _new_entry(name: str) -> dict:
    return {
        "name": name,
        "version": "0",
        "file_name": f"{name}.zip",
        "install_dir": "site",
        "package_type": "package",
        "imports": [],
        "depends": [],
    }


def _take(module: str, packages: Iterable[Files]) -> Files:
    """Remove a module's files from the package that has them, and return them."""
    prefix = module.replace(".", "/") + "/"
    return {
        name: files.pop(name)
        for files in packages
        for name in list(files)
        if name.startswith(prefix)
    }


def _installed(name: str) -> Files:
    """A package as it is installed here, so that ipywidgets matches the site's widget scripts."""
    return _folder(Path(metadata.distribution(name).locate_file(name)))


def _folder(folder: Path) -> Files:
    return {
        path.relative_to(folder.parent).as_posix(): path.read_bytes()
        for path in sorted(folder.rglob("*"))
        if path.is_file() and path.suffix not in (".pyc", ".so", ".pyd")
    }


def _unzip(path: Path) -> Files:
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _zip(files: Files) -> bytes:
    """Compressed, as some of the release's archives are not, and with no dates."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
