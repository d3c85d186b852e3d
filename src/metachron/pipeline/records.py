"""What made each result. A job leaves its record in records/ beside the results, so the record moves with them."""

import json
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from metachron.errors import InputError
from metachron.files.stored import read_json, write_json, write_text
from metachron.pipeline import fingerprints
from metachron.pipeline.places import SCRATCH


def write_by_content(content: dict[str, Any]) -> Path:
    """A file named after its content, which therefore never changes while a job waits."""
    text = json.dumps(content)
    path = SCRATCH / f"{fingerprints.digest(text.encode())}.json"
    if not path.exists():
        write_text(path, text)
    return path


@dataclass(frozen=True)
class JobSpec:
    """All that a job is told: its script `scripts`/`stage`.py, its `item` and `folder`, the config `keys` that it may
    read with their `settings`, the user's `files` that those name, and its `inputs` and `outputs` by name."""

    stage: str
    item: str
    folder: str
    scripts: str
    keys: list[str]
    settings: dict[str, Any]
    files: list[str]
    inputs: dict[str, list[str]]
    outputs: dict[str, list[str]]

    @property
    def name(self) -> str:
        script = self.stage.split("/")[1]
        return f"{script}_{self.item}" if self.item else script

    @property
    def record_path(self) -> Path:
        """It names the stage too, since two stages may have scripts of one name."""
        return Path(self.folder, "records", f"{self.name}@{self.stage.split('/')[0]}.json")

    def write(self) -> Path:
        return write_by_content(asdict(self))

    def from_folder(self, files: dict[str, list[str]]) -> dict[str, list[str]]:
        """Named files, with paths that start from the run's folder."""
        return {
            name: [Path(os.path.relpath(path, self.folder)).as_posix() for path in paths]
            for name, paths in files.items()
        }

    def fingerprinted(self, files: dict[str, list[str]]) -> dict[str, str]:
        names = [name for names in self.from_folder(files).values() for name in names]
        located = {name: Path(os.path.normpath(Path(self.folder, name))) for name in names}
        return {name: fingerprints.of_file(path) for name, path in located.items() if path.is_file()}


@dataclass(frozen=True)
class Record:
    """A job's config `keys` with their `settings`, and fingerprints of the rest. Results are named from its folder.

    `data` is the fingerprint of the user's `files`, and the `accounts` say how those were read. `input_names` says
    which input played which part. The `versions` of Python and the libraries and the fingerprint of our whole
    `library` are for the provenance, and rerun nothing. `touched` says what had changed when --touch was used.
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
    input_names: dict[str, list[str]] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    library: str = ""
    touched: str = ""

    def write(self, path: Path) -> None:
        write_json(path, asdict(self))


def record_before(job: JobSpec) -> Record:
    """What can be said of a job before it runs."""
    return Record(
        keys=job.keys,
        settings=job.settings,
        data=fingerprints.of_user_data(job.files),
        code={},
        inputs=job.fingerprinted(job.inputs),
        outputs={},
        warnings=[],
        seconds=0,
        files=job.files,
        input_names=job.from_folder(job.inputs),
    )


def job_name(record: Path) -> str:
    return record.stem.partition("@")[0]


def _located(record: Path, files: dict[str, str]) -> dict[Path, str]:
    return {Path(os.path.normpath(record.parents[1] / name)): value for name, value in files.items()}


class Ledger:
    """The records in some run folders, held against `settings(folder, keys)`, the `code` and the files of today."""

    def __init__(
        self, folders: Iterable[str], settings: Callable[[str, list[str]], Any], code: fingerprints.Code
    ) -> None:
        self._settings, self._code, self._of_file = settings, code, cache(fingerprints.of_file)
        self._verdicts: dict[Path, bool] = {}
        self.records: dict[Path, Record] = {}
        self._makers: dict[Path, list[tuple[Path, str]]] = {}
        for path in (path for folder in folders for path in sorted(Path(folder, "records").glob("[!.]*.json"))):
            with suppress(InputError, TypeError):  # a damaged record vouches for nothing
                self.records[path] = Record(**read_json(path))
        for path, record in self.records.items():
            for file, value in _located(path, record.outputs).items():
                self._makers.setdefault(file, []).append((path, value))

    def is_up_to_date(self, path: Path) -> bool:
        """Whether the job of this record, and all before it, would give the same results if they ran now."""
        if path not in self._verdicts:
            self._verdicts[path] = False  # until shown otherwise
            self._verdicts[path] = path in self.records and not self._change(path) and self._has_valid_inputs(path)
        return self._verdicts[path]

    def _change(self, path: Path) -> str | None:
        """What has changed for this job itself, in words."""
        record = self.records[path]
        if record.settings != self._settings(path.parents[1].as_posix(), record.keys):
            return "the config has changed"
        if record.data != fingerprints.of_user_data(record.files):
            return f"{' or '.join(record.files)} has changed"
        for name, value in record.code.items():
            if self._code.of(name) != value:
                return f"{name} has changed"
        for files, role in ((record.outputs, "an output"), (record.inputs, "an input")):
            if any(self._of_file(file) != value for file, value in _located(path, files).items() if file.exists()):
                return f"{role} is not as it was"
        return None

    def _has_valid_inputs(self, path: Path) -> bool:
        inputs = _located(path, self.records[path].inputs)
        return all(value in self._valid_hashes(file) for file, value in inputs.items() if file in self._makers)

    def _valid_hashes(self, file: Path) -> list[str]:
        return [value for maker, value in self._makers.get(file, []) if self.is_up_to_date(maker)]

    def change_in(self, job: JobSpec) -> str | None:
        """Why a job must run again, apart from the jobs before it; None if it need not."""
        record = self.records.get(job.record_path)
        if record is None:
            return "there is no record"
        if change := self._change(job.record_path):
            return change
        outputs = {name for names in job.from_folder(job.outputs).values() for name in names}
        same_files = record.input_names == job.from_folder(job.inputs) and record.outputs.keys() == outputs
        if not same_files or record.keys != job.keys or f"scripts/{job.stage}.py" not in record.code:
            return "the rule has other files, keys or another script"
        return None

    def mark_as_up_to_date(self, job: JobSpec) -> None:
        """For --touch. The record keeps the versions that made the results, and says that it was touched."""
        change, outputs = self.change_in(job), job.fingerprinted(job.outputs)
        if change is None or not outputs:
            return
        record, used = record_before(job), list(self._code.sources)  # without a record, it may have used any code
        without_stage = job.record_path.with_stem(job.name)  # as releases up to 0.3 named it
        if old := self.records.get(job.record_path) or self.records.get(without_stage):
            used = [*old.code, f"scripts/{job.stage}.py"]
            record = replace(record, warnings=old.warnings, accounts=old.accounts, seconds=old.seconds)
            record = replace(record, versions=old.versions, library=old.library)
        code = {name: self._code.of(name) for name in used}
        replace(record, code=code, outputs=outputs, touched=change).write(job.record_path)

    def behind(self, records: Iterable[Path]) -> set[Path]:
        """These records, and those of all jobs whose results went into theirs."""
        found, waiting = set[Path](), list(records)
        while waiting:
            if (path := waiting.pop()) not in found:
                found.add(path)
                files = _located(path, self.records[path].inputs)
                waiting += [maker for file in files for maker, _ in self._makers.get(file, [])]
        return found

    def is_current(self, file: Path) -> bool:
        return file.exists() and bool(self._valid_hashes(file))

    def current(self) -> dict[Path, Record]:
        """The records that are up to date, and of whose results some are still there."""
        return {
            path: record
            for path, record in self.records.items()
            if self.is_up_to_date(path) and any(file.exists() for file in _located(path, record.outputs))
        }

    def outdated(self, folder: Path) -> list[str]:
        """The results in a folder that are damaged, or that another config, input file or version of the code left."""
        results = [file for file in folder.glob("*/[!.]*") if file.parent.name not in ("logs", "records")]
        stale = [file for file in results if file.is_file() and not self.is_current(file)]
        return sorted(file.relative_to(folder).as_posix() for file in stale)
