"""What made each result. A job leaves its record in records/ beside the results, so the record moves with them."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from metachron.errors import InputError
from metachron.files.stored import read_json, write_json
from metachron.pipeline import fingerprints


@dataclass(frozen=True)
class Record:
    """A job's config `keys` with their `settings`, and fingerprints of the rest. Results are named from its folder.

    `data` is the fingerprint of the user's `files`, and the `accounts` say how those were read.
    """

    keys: list[str]
    settings: dict[str, Any]
    data: str
    code: dict[str, str]
    inputs: dict[str, str]
    outputs: dict[str, str]
    warnings: list[str]
    seconds: float
    files: list[str] = field(default_factory=list)
    accounts: list[str] = field(default_factory=list)

    def write(self, path: Path) -> None:
        write_json(path, asdict(self))


def record_path(folder: str, job: str) -> Path:
    return Path(folder, "records", f"{job}.json")


def fingerprinted(folder: str, files: Iterable[Path]) -> dict[str, str]:
    return {Path(os.path.relpath(file, folder)).as_posix(): fingerprints.of_file(file) for file in files}


def _located(record: Path, files: dict[str, str]) -> dict[Path, str]:
    return {Path(os.path.normpath(record.parents[1] / name)): value for name, value in files.items()}


class Ledger:
    """The records in some run folders, held against `settings(folder, keys)`, the code and the files of today."""

    def __init__(self, folders: Iterable[str], settings: Callable[[str, list[str]], Any]) -> None:
        self._settings, self._of_file = settings, cache(fingerprints.of_file)
        self._verdicts: dict[Path, bool] = {}
        self.records: dict[Path, Record] = {}
        self._makers: dict[Path, list[tuple[Path, str]]] = {}
        for path in (path for folder in folders for path in sorted(Path(folder, "records").glob("[!.]*.json"))):
            with suppress(InputError, TypeError):  # a damaged record vouches for nothing
                self.records[path] = Record(**read_json(path))
        for path, record in self.records.items():
            for file, value in _located(path, record.outputs).items():
                self._makers.setdefault(file, []).append((path, value))

    def holds(self, path: Path) -> bool:
        """Whether the job of this record, and all before it, would give the same results if they ran now."""
        if path not in self._verdicts:
            self._verdicts[path] = False  # until shown otherwise
            self._verdicts[path] = path in self.records and self._check(path, self.records[path])
        return self._verdicts[path]

    def _check(self, path: Path, record: Record) -> bool:
        inputs, outputs = _located(path, record.inputs), _located(path, record.outputs)
        return (
            record.settings == self._settings(path.parents[1].as_posix(), record.keys)
            and record.data == fingerprints.of_user_data(record.files)
            and all(fingerprints.of_code(name) == value for name, value in record.code.items())
            and all(self._of_file(file) == value for file, value in (inputs | outputs).items() if file.exists())
            and all(value in self._vouched(file) for file, value in inputs.items() if file in self._makers)
        )

    def _vouched(self, file: Path) -> list[str]:
        return [value for maker, value in self._makers.get(file, []) if self.holds(maker)]

    def is_current(self, file: Path) -> bool:
        return file.exists() and bool(self._vouched(file))

    def outdated(self, folder: Path) -> list[str]:
        """The results in a folder that are damaged, or that another config, input file or version of the code left."""
        results = [file for file in folder.glob("*/[!.]*") if file.parent.name not in ("logs", "records")]
        stale = [file for file in results if file.is_file() and not self.is_current(file)]
        return sorted(file.relative_to(folder).as_posix() for file in stale)

    def order_times(self) -> None:
        """Snakemake reruns what is older than its inputs, and copying a folder shuffles its files' times."""
        done: set[Path] = set()
        for path in self.records:
            if path not in done and self.holds(path):
                self._follow_inputs(path, done)

    def _follow_inputs(self, path: Path, done: set[Path]) -> None:
        done.add(path)
        inputs = _located(path, self.records[path].inputs)
        for maker, _ in (made for file in inputs for made in self._makers.get(file, [])):
            if maker not in done and self.holds(maker):
                self._follow_inputs(maker, done)
        newest = max((file.stat().st_mtime_ns for file in inputs if file.exists()), default=0)
        for file in _located(path, self.records[path].outputs):
            with suppress(OSError):  # missing or read-only: then Snakemake decides
                if file.stat().st_mtime_ns < newest:
                    os.utime(file, ns=(newest, newest))
