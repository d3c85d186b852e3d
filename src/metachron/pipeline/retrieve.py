"""Retrieves the data of Solovev & Friedrich from their git repositories, and checks every file against its hash.

retrieved.csv lists each file: the `folder` that it goes to, its `name` there, and its `sha256`.
"""

import argparse
import csv
import hashlib
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from metachron.errors import InputError
from metachron.files.stored import atomic


@dataclass(frozen=True)
class Dataset:
    """The config key under `retrieve` that names the repository, and the folder within that."""

    key: str
    path: str


_TABLES = Dataset("tables", "data/friction_coeffs/machemer_4")
DATASETS = {
    "paramecium-traces": Dataset("traces", "data/raw"),
    "paramecium-shapes": Dataset("shapes", "example/20_two_cilia_on_a_surface/machemer/shapes_data"),
    "published-friction": _TABLES,  # the two offsets that the tests compare with
    "published-friction-all": _TABLES,
}


def expected_hashes(folder: str) -> dict[str, str]:
    with Path(__file__).with_name("retrieved.csv").open(encoding="utf-8", newline="") as stream:
        return {row["name"]: row["sha256"] for row in csv.DictReader(stream) if row["folder"] == folder}


def _git(repository: str, failure: str, *arguments: str) -> bytes:
    environment = os.environ | {"GIT_TERMINAL_PROMPT": "0"}
    try:
        done = subprocess.run(["git", "--git-dir", repository, *arguments], capture_output=True, env=environment)
    except FileNotFoundError:
        raise InputError("The target retrieve needs git. Install it.") from None
    if done.returncode:
        raise InputError(f"{failure} Git said: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def retrieve(source: str, dataset: Dataset, hashes: dict[str, str], folder: Path) -> None:
    """Copy the files named in `hashes` from `source`, which is REPOSITORY@COMMIT. Nothing is written unless all fit."""
    key, (url, _, commit) = f"retrieve.{dataset.key}", source.rpartition("@")
    if not url or not re.fullmatch("[0-9a-f]{40}", commit):
        raise InputError(
            f"{key}: should be REPOSITORY@COMMIT, with all 40 digits of the commit. Copy them from git log."
        )
    contents = {}
    with tempfile.TemporaryDirectory() as repository:
        _git(repository, "No scratch repository could be made.", "init", "--quiet")
        failure = f"{key}: {url} did not give the commit {commit}. Check the network, or name a mirror with this key."
        _git(repository, failure, "fetch", "--quiet", "--depth=1", "--", url, commit)
        for name, expected in hashes.items():
            failure = f"{key}: this commit has no {dataset.path}/{name}. Use the default commit."
            contents[name] = _git(repository, failure, "cat-file", "blob", f"{commit}:{dataset.path}/{name}")
            if hashlib.sha256(contents[name]).hexdigest() != expected:
                raise InputError(f"{key}: {dataset.path}/{name} is not the file that we know. Use the default commit.")
    for name, content in contents.items():
        with atomic(folder / name) as scratch:
            scratch.write_bytes(content)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--source")
    parser.add_argument("--log", type=Path)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    try:
        hashes = expected_hashes(args.folder.name)
        retrieve(args.source, DATASETS[args.folder.name], hashes, args.folder)
    except InputError as error:
        args.log.write_text(f"Error: {error}\n", encoding="utf-8")
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    args.log.write_text(f"{len(hashes)} files from {args.source}, each with the expected hash.\n", encoding="utf-8")


if __name__ == "__main__":
    main()
