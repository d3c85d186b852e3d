"""Fingerprints of code and data, by which Snakemake sees that a job is out of date."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^\s*from metachron([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# Plumbing reaches many stages but decides no result; what it passes on is tracked as settings.
_PLUMBING = PACKAGE / "pipeline"


def workflow_root() -> Path:
    """The folder that holds workflow/, scripts/ and config/: inside an installed package, or the checkout."""
    return PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parents[1]


@cache
def _imports(file: Path) -> frozenset[Path]:
    found = set()
    for module, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        home = PACKAGE.joinpath(*module.split("."))
        found |= {home.with_suffix(".py"), *(home / f"{name}.py" for name in re.findall(r"\w+", names))}
    return frozenset(path for path in found if path.is_file())


def code_files(*roots: Path) -> list[Path]:
    """The files and every module of the library that they import, directly or not."""
    seen, waiting = set(), list(roots)
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += [] if file.parent == _PLUMBING and file.name != "inputs.py" else _imports(file)
    if PACKAGE / "beat" / "sources.py" in seen:
        seen |= set((PACKAGE / "beat" / "data").iterdir())
    return sorted(seen, key=lambda path: path.parts[-2:])


def fingerprint(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in files:
        digest.update(file.name.encode(errors="replace") + file.read_bytes())
    return digest.hexdigest()[:16]
