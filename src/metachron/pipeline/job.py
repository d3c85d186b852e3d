"""What every script is handed: its settings and its named files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from metachron.errors import InputError
from metachron.files.stored import read_arrays, read_csv, read_json
from metachron.pipeline import build

if TYPE_CHECKING:
    import pandas as pd

    from metachron.carpet.carpet import Carpet
    from metachron.carpet.manybody.model import ManyBody
    from metachron.pipeline.config import Config


@dataclass(frozen=True)
class Job:
    """`item` tells apart the jobs of one rule: the number of a chunk, a size, or the name of a figure.

    `identity` changes with anything that could change the job's results.
    """

    config: "Config"
    files: dict[str, list[Path]]
    item: str
    identity: str

    def __contains__(self, name: str) -> bool:
        return name in self.files

    def __getitem__(self, name: str) -> Path:
        if name not in self:
            raise InputError(
                f"This script needs the file {name!r}. Add {name}=PATH; without any file it lists them all."
            )
        return self.files[name][0]

    def tables(self, name: str) -> list["pd.DataFrame"]:
        return [read_csv(path) for path in self.files.get(name, [])]

    def table(self, name: str) -> "pd.DataFrame":
        self[name]
        return self.tables(name)[0]

    def optional_table(self, name: str) -> "pd.DataFrame | None":
        return self.table(name) if name in self else None

    def load(self, name: str) -> Any:
        """What the file holds: a friction table, a beat, a DataFrame, or a dictionary of arrays or values."""
        from metachron.beat.series import load_beat
        from metachron.friction.storage import read_friction

        path = self[name]
        if path.name == "table.json":
            return read_friction(path.parent)
        if name == "beat":
            return load_beat(path)
        return (
            self.table(name) if path.suffix == ".csv" else (read_arrays if path.suffix == ".npz" else read_json)(path)
        )

    def chunk(self, sweep: str) -> Sequence[int]:
        """This job's trajectories; all of them if no item is given."""
        return (
            build.chunks(self.config, sweep)[int(self.item.split("_")[-1])]
            if self.item
            else range(build.sweep_length(self.config, sweep))
        )

    def many_body(self) -> "ManyBody":
        """The files `model` are the cilium's responses and its beat."""
        from metachron.beat.series import load_beat
        from metachron.carpet.manybody.model import ManyBody
        from metachron.friction.responses import read_responses

        responses, beat = self.files["model"]
        solved = read_responses(responses, load_beat(beat), build.tube_mesh(self.config))
        keys = self.config.coupling
        return ManyBody.from_responses(solved, tolerance=keys.tolerance, smoothing_um=keys.smoothing_um)

    def carpet(self, layout: object = None) -> "Carpet":
        """The `layout`, or the lattice, with the model that the files `model` hold, or else with the Kuramoto model."""
        from metachron.carpet.carpet import Carpet
        from metachron.carpet.pairs.coupling import Kuramoto

        if "model" not in self and self.config.coupling.model == "kuramoto":
            model: object = Kuramoto(self.config.coupling.strength, self.config.coupling.phase_shift_rad)
        else:
            model = self.many_body() if self["model"].suffix == ".npz" else self.load("model")
        steps = self.config.coupling.steps
        return Carpet(
            layout or build.lattice(self.config),
            model,
            steps=None if steps == "auto" else steps,
            mechanics=build.mechanics(self.config),
        )
