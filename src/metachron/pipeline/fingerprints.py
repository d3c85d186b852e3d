"""Fingerprints of code and data, by which a result is known to be out of date."""

import ast
import hashlib
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parents[1]


def workflow_root() -> Path:
    """The folder that holds workflow/, scripts/ and config/: inside an installed package, or the checkout."""
    return PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parents[1]


def user_path(text: str) -> Path:
    return Path(text).expanduser() if text.startswith("~/") else Path(text)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def of_file(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:16]


@cache
def sources() -> dict[str, bytes]:
    """The library and the scripts as they were at the first call, by names such as scripts/waves/waves.py."""
    folders = PACKAGE, workflow_root() / "scripts"
    files = [(folder, path) for folder in folders for glob in ("**/*.py", "*/data/*") for path in folder.glob(glob)]
    return {path.relative_to(folder.parent).as_posix(): path.read_bytes() for folder, path in sorted(files)}


@cache
def of_code(name: str) -> str:
    """A source's fingerprint, which comments, docstrings and layout do not change."""
    content = sources().get(name, b"")
    if not name.endswith(".py"):
        return digest(content)
    tree = ast.parse(content)
    for node in [tree, *tree.body, *(inner for outer in tree.body for inner in getattr(outer, "body", []))]:
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node) is not None:
            node.body = node.body[1:]
    return digest(ast.dump(tree).encode())


def of_user_data(settings: dict[str, Any]) -> str:
    """The content of the files and folders that the settings name, with the names within the folders.

    They are no inputs of a rule, so that Snakemake never reads a user's text as a pattern.
    """
    named = [settings.get("beat", {}).get(key) for key in ("path", "top_path")]
    named += [settings.get("friction", {}).get(key) for key in ("tables", "compare_with")]
    named.append(settings.get("tissue", {}).get("path"))
    found = []
    for path in map(user_path, filter(None, named)):
        read = ("*.dat", "t=*/*.dat", "self.csv", "pairs.csv", "table.json")
        files = sorted(file for pattern in read for file in path.glob(pattern)) if path.is_dir() else [path]
        found += [(file.relative_to(path).as_posix(), of_file(file)) for file in files if file.is_file()]
    return digest(repr(found).encode())
