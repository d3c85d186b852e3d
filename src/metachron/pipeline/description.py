"""The three files that describe a whole run folder: its summary, its config and its provenance."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from metachron.base.seeds import STREAMS
from metachron.errors import InputError
from metachron.files.stored import read_json, write_json, write_text
from metachron.files.text import read_text
from metachron.pipeline import keys
from metachron.pipeline.loading import load_config, read_config
from metachron.pipeline.plan import Plan
from metachron.pipeline.records import Ledger, job_name

FILES = ("summary.md", "config.yaml", "provenance.json")


def _provenance(plan: Plan, ledger: Ledger) -> dict[str, Any]:
    """Versions come from the records. Where the results differ in one, all are listed, and `made_with` tells which."""
    groups: dict[str, dict[str, Any]] = {}
    for path, record in ledger.current().items():
        versions = {"library": record.library or "unknown", **record.versions}
        group = groups.setdefault(json.dumps(versions), {"versions": versions, "jobs": []})
        group["jobs"].append((path.parents[1].relative_to(plan.folder) / job_name(path)).as_posix())
    each = [group["versions"] for group in groups.values()]
    names = sorted({name for versions in each for name in versions})
    used = {name: ", ".join(sorted({versions[name] for versions in each if name in versions})) for name in names}
    return {
        **{name: used.pop(name, "unknown") for name in ("library", "python", "platform")},
        "seed": plan.given.seed,
        "seed_streams": STREAMS,
        "config": plan.given.model_dump(mode="json"),
        "scales": plan.scales.provenance(),
        "outdated": ledger.outdated(Path(plan.folder)),
        "versions": used,
        "made_with": list(groups.values()),
    }


def describe(plan: Plan, ledger: Ledger, summary: str) -> None:
    folder, provenance = Path(plan.folder), _provenance(plan, ledger)
    write_text(folder / "config.yaml", yaml.safe_dump(provenance["config"], sort_keys=False, default_flow_style=None))
    write_json(folder / "provenance.json", provenance)
    write_text(folder / "summary.md", summary)


def is_described(plan: Plan, ledger: Ledger, summary: str) -> bool:
    """Whether the three files are there, whole and still true."""
    folder = Path(plan.folder)
    with suppress(InputError):
        same_config = keys.effective(load_config(read_config(folder / "config.yaml"))) == keys.effective(plan.given)
        same_files = read_json(folder / "provenance.json").get("outdated") == ledger.outdated(folder)
        return same_config and same_files and read_text(folder / "summary.md") == summary
    return False
