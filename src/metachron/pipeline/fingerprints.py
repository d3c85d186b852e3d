"""Fingerprints of code and data, by which a result is known to be out of date."""

import ast
import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from metachron.files.stored import write_text
from metachron.pipeline.places import PACKAGE, SCRATCH, user_path

_LARGE_BYTES = 4e6
_READ_IN_FOLDERS = re.compile(
    r"(self|pairs|cells|\d{8}_\d{6}_\d\d)\.csv|table\.json|.*\.(dat|tiff?|png|bmp|jpe?g|pgm)", re.IGNORECASE
)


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


def _plain_tree(node: object) -> object:
    """A syntax tree without docstrings, and without the empty fields by which versions of Python differ."""
    if isinstance(node, list):
        return [_plain_tree(item) for item in node if not _is_remark(item)]
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = {name: _plain_tree(value) for name, value in ast.iter_fields(node) if value is not None and value != []}
    if isinstance(node, ast.JoinedStr):  # some versions put empty strings between the fields of an f-string
        fields["values"] = _plain_tree([part for part in node.values if getattr(part, "value", None) != ""])
    return type(node).__name__, sorted((name, value) for name, value in fields.items() if value != [])


def _is_remark(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def of_python(content: bytes) -> str:
    """Comments, docstrings, layout and the version of Python do not change it. Parsing is slow, so it is kept."""
    note = PACKAGE / "__pycache__" / f"{digest(content)}.tree"
    with suppress(OSError):
        return note.read_text(encoding="utf-8")
    found = digest(repr(_plain_tree(ast.parse(content))).encode())
    with suppress(OSError):  # the package may be read-only
        write_text(note, found)
    return found


def sources_in(folder: Path) -> dict[str, bytes]:
    """The code and the bundled data in the package or the scripts, by names such as scripts/waves/waves.py."""
    files = sorted([*folder.glob("**/*.py"), *folder.glob("*/data/*")])
    return {path.relative_to(folder.parent).as_posix(): path.read_bytes() for path in files}


class Code:
    """The library and a folder of scripts, as they are at this moment."""

    def __init__(self, scripts: Path) -> None:
        self.sources = sources_in(PACKAGE) | sources_in(scripts)

    def of_all(self) -> str:
        return digest(b"".join(self.sources.values()))

    def of(self, name: str) -> str:
        content = self.sources.get(name, b"")
        return of_python(content) if name.endswith(".py") else digest(content)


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
