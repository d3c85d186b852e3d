"""The results of a run that are current, and the remarks that several parts of its summary make on them."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from metachron.base.display import joined
from metachron.files.stored import read_csv, read_json
from metachron.pipeline import build
from metachron.pipeline.config import Config
from metachron.pipeline.plan import Plan
from metachron.pipeline.records import Ledger

NOT_VARIED = "These were not varied, and the answer may rest on them: the {}."
TO_CHECK = "To check them, run again with `--config tissue.checks=all`."


@dataclass(frozen=True)
class Results:
    plan: Plan
    ledger: Ledger

    def has(self, *names: str) -> bool:
        """Whether any of these files is current."""
        return any(self.ledger.is_current(Path(self.plan.folder, name)) for name in names)

    def get(self, name: str, folder: str = "") -> Any:
        """A table or the values of a JSON file, of the main `folder` by default; None unless the file is current."""
        path = Path(folder or self.plan.folder, name)
        if not self.ledger.is_current(path):
            return None
        return read_csv(path) if path.suffix == ".csv" else read_json(path)

    def messages(self, what: str) -> list[str]:
        """The `warnings` or the `accounts` of the current jobs. Those that concern only some points of a scan, or only
        some conditions, name them."""
        plan, current, sources = self.plan, self.ledger.current(), dict[str, set[Path]]()
        own: dict[str, list[Path]] = {}
        for path, record in current.items():
            own.setdefault(path.parents[1].as_posix(), []).append(path)
            for text in getattr(record, what):
                sources.setdefault(text, set()).add(path)
        behind = {run: self.ledger.behind(own.get(run, [])) for run in [*plan.scan, *plan.conditions] if sources}

        def place(records: set[Path]) -> str:
            names = [repr(name) for run, name in plan.conditions.items() if behind[run] & records]
            if names:
                some = f"In the condition{'s' * (len(names) > 1)} {', '.join(names)}: "
                return "In every condition: " if len(names) == len(plan.conditions) else some
            values = [Path(run).name for run in plan.scan if behind[run] & records]
            is_general = len(values) in (0, len(plan.scan)) or records.intersection(own.get(plan.folder, []))
            return "" if is_general else f"At {plan.config.scan.key} {', '.join(values)}: "

        return [place(found_in) + text for text, found_in in sources.items()]


def scales_in_words(results: Results) -> Iterator[str]:
    """Where the length and the frequency come from, if a result rests on them."""
    plan, made = results.plan, results.has
    in_use = {
        "beat.length_um": made("beat/beat.json", "pumping/waves.csv"),
        "beat.frequency_hz": made("beat/beat.json", "pumping/waves.csv", "basins/basins.csv") and not plan.predicts,
    }
    scanned = plan.config.scan.key if made("scan/scan.csv") else None
    yield from plan.scales.in_words([key for key, is_used in in_use.items() if is_used and key != scanned])


def kinds_in_words(results: Results, stage: str, folder: str = "") -> Iterator[str]:
    """Of mixed cilia in a `tissue` or under `imposed` beating."""
    from metachron.analysis.fluid import by_kind

    config = results.plan.configs[folder or results.plan.folder]
    if (table := results.get(f"{stage}/kinds.csv", folder)) is not None:
        yield from by_kind.kinds_in_words(table, build.flow(config) is not None and not build.swims(config))


def random_layout_in_words(configs: list[Config]) -> Iterator[str]:
    if keys := sorted({key for one in configs for key in build.random_layout_keys(one)}):
        yield (
            f"The layout was drawn once for {joined(keys)}, and the errors do not cover that draw. To see its effect, "
            "change `seed`."
        )


def missing_checks(config: Config) -> list[str]:
    on_lattice = build.is_on_lattice(config)
    return [
        one for one in build.possible_checks(config, on_lattice) if one not in build.tissue_checks(config, on_lattice)
    ]
