"""The folders of a run, each with its config, and which of them holds the files that several would have alike."""

from pathlib import Path

from metachron.pipeline import build, keys, scans, variants
from metachron.pipeline.config import Config


def _beat_folder(run: str, name: str) -> str:
    return f"{run}/beats/{variants.folder_name(name)}"


def _parts(run: str, config: Config, has_checks: bool) -> dict[str, Config]:
    """A folder for each of a run's further beats, and those of the refits that its check `beat` needs."""
    parts = {_beat_folder(run, name): keys.effective(variants.with_beat(config, name)) for name in config.beats}
    if has_checks and "beat" in build.tissue_checks(config, build.is_on_lattice(config)):
        refit = variants.with_refit(config)
        parts |= {f"{run}/refit": refit} | _parts(f"{run}/refit", refit, has_checks=False)
    return parts


class Folders:
    """`runs` has the configs of the `main` folder, of the points of the scan and of the `conditions`, whose names those
    give by their folders. `has_checks` says that the model makes the checks of a tissue."""

    def __init__(self, main: str, runs: dict[str, Config], conditions: dict[str, str], has_checks: bool) -> None:
        self._main, self._conditions = main, conditions
        self.configs, self._run_of = dict(runs), {run: run for run in runs}
        for run, config in runs.items():
            parts = _parts(run, config, has_checks)
            self.configs |= parts
            self._run_of |= dict.fromkeys(parts, run)
        self._firsts: dict[tuple[str, str], dict[str, str]] = {}

    def of_beats(self, run: str) -> list[str]:
        """That of the main beat, and those of the further ones by their names."""
        return [run, *(_beat_folder(run, name) for name in sorted(self.configs[run].beats))]

    def _family(self, folder: str) -> str:
        run = self._run_of[folder]
        return "main" if run == self._main else "conditions" if run in self._conditions else "scan"

    def _firsts_of(self, family: str, stage: str) -> dict[str, str]:
        if (family, stage) not in self._firsts:
            members = [folder for folder in reversed(self.configs) if self._family(folder) == family]
            self._firsts[family, stage] = {scans.identity_of(self.configs[one], stage): one for one in members}
        return self._firsts[family, stage]

    def owner(self, folder: str, stage: str) -> str:
        """The folder that holds a stage's files: the first in which they would be the same.

        The main run serves all. The points of the scan also serve each other, and so do the conditions.
        """
        if folder == self._main or folder not in self.configs:
            return self._main
        identity = scans.identity_of(self.configs[folder], stage)
        return self._firsts_of("main", stage).get(identity) or self._firsts_of(self._family(folder), stage)[identity]

    def place(self, folder: str) -> str:
        """The words before an error in this folder, which say where it lies."""
        run = self._run_of.get(folder, self._main)
        where = f"scan.values: {Path(run).name} cannot be used. " if self._family(run) == "scan" else ""
        where += f"conditions.{self._conditions[run]}: " if run in self._conditions else ""
        names = [name for name in self.configs[run].beats if folder.endswith(_beat_folder("", name))]
        return where + (f"beats.{names[0]}: " if names else "")
