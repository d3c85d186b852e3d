"""Fingerprints of code and data, by which a result is known to be out of date."""

import ast
import hashlib
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from metachron.files.stored import write_text

PACKAGE = Path(__file__).parents[1]
SCRATCH = Path(".snakemake", "metachron")
_LARGE_BYTES = 4e6
_READ_IN_FOLDERS = re.compile(r"self\.csv|pairs\.csv|table\.json|.*\.(dat|tiff?|png|bmp|jpe?g|pgm)", re.IGNORECASE)


def workflow_root() -> Path:
    """The folder that holds workflow/, scripts/ and config/: inside an installed package, or the checkout."""
    return PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parents[1]


def user_path(text: str) -> Path:
    return Path(text).expanduser() if text.startswith("~/") else Path(text)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _hashed(files: Iterable[Path]) -> str:
    hashes = []
    for file in files:
        with file.open("rb") as stream:
            hashes.append(hashlib.file_digest(stream, "sha256").hexdigest()[:16])
    return hashes[0] if len(hashes) == 1 else digest("".join(hashes).encode())


def of_file(*files: Path) -> str:
    """Of their content. Large files, such as videos, are read again only if their size or their times have changed."""
    states = [(str(file.resolve()), file.stat()) for file in files]
    if sum(state.st_size for _, state in states) < _LARGE_BYTES:
        return _hashed(files)
    marks = [(name, state.st_size, state.st_mtime_ns, state.st_ctime_ns) for name, state in states]
    note = SCRATCH / f"{digest(repr(marks).encode())}.hash"
    if not note.exists():
        write_text(note, _hashed(files))
    return note.read_text(encoding="utf-8")


@cache
def sources() -> dict[str, bytes]:
    """The library and the scripts as they were at the first call, by names such as scripts/waves/waves.py."""
    folders = PACKAGE, workflow_root() / "scripts"
    files = [(folder, path) for folder in folders for glob in ("**/*.py", "*/data/*") for path in folder.glob(glob)]
    return {path.relative_to(folder.parent).as_posix(): path.read_bytes() for folder, path in sorted(files)}


def of_library() -> str:
    return digest(b"".join(sources().values()))


def _without_remarks(content: bytes) -> bytes:
    tree = ast.parse(content)
    for node in [tree, *tree.body, *(inner for outer in tree.body for inner in getattr(outer, "body", []))]:
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node) is not None:
            node.body = node.body[1:]
    return ast.dump(tree).encode()


@cache
def of_code(name: str) -> str:
    """A source's fingerprint, which comments, docstrings and layout do not change. Parsing is slow, so it is kept."""
    content = sources().get(name, b"")
    if not name.endswith(".py"):
        return digest(content)
    note = PACKAGE / "__pycache__" / f"{digest(content)}.{sys.implementation.cache_tag}.fingerprint"
    with suppress(OSError):
        return note.read_text(encoding="utf-8")
    found = digest(_without_remarks(content))
    with suppress(OSError):  # the package may be read-only
        write_text(note, found)
    return found


def of_user_data(paths: Iterable[str]) -> str:
    """The content of the user's files and folders, with the names within the folders.

    They are no inputs of a rule, so that Snakemake never reads a user's text as a pattern.
    """
    found = []
    for path in map(user_path, paths):
        files = [path]
        if path.is_dir():
            within = [*path.iterdir(), *path.glob("t=*/*.dat")]
            files = sorted(file for file in within if _READ_IN_FOLDERS.fullmatch(file.name))
        files = [file for file in files if file.is_file()]
        found.append(([file.relative_to(path).as_posix() for file in files], of_file(*files)))
    return digest(repr(found).encode())
