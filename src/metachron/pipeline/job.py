"""What every script is handed: its settings and its named files."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from metachron.errors import InputError
from metachron.files.stored import read_arrays, read_csv, read_json
from metachron.pipeline import build
from metachron.pipeline.models import RANGES, model_in_range, model_of

if TYPE_CHECKING:
    import pandas as pd

    from metachron.analysis.fluid.beating import Beating
    from metachron.beat.features import Features
    from metachron.beat.series import Beat
    from metachron.carpet.carpet import Carpet
    from metachron.files.account import Account
    from metachron.geometry.layout import MappedLayout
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
    accounts: list[str] = field(default_factory=list)
    model: Any = None  # that of the files `model`, if it is built already

    def __post_init__(self) -> None:
        if not isinstance(self.config, SimpleNamespace):  # run by hand, with a whole config that no plan has resolved
            from metachron.pipeline.scales import resolved_by_hand

            object.__setattr__(self, "config", resolved_by_hand(self.config, self.files))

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
        return read_csv(self[name])

    def optional_table(self, name: str) -> "pd.DataFrame | None":
        return self.table(name) if name in self else None

    def load(self, name: str) -> Any:
        """What the file holds: a friction table, a beat, a DataFrame, or a dictionary of arrays or values."""
        path = self[name]
        if path.name == "table.json":
            from metachron.friction.stored import load_friction

            return load_friction(path.parent)
        if name == "beat":
            from metachron.beat.series import load_beat

            return load_beat(path)
        readers = {".csv": read_csv, ".npz": read_arrays}
        return readers.get(path.suffix, read_json)(path)

    def beats(self) -> dict[str, "Beat"]:
        """Those of the files `beats` by their names, each at the frequency that the config gives it."""
        from metachron.beat.series import load_beat
        from metachron.geometry.kinds import MAIN

        main_hz, others = self.config.beat.frequency_hz, sorted(build.mapping(self.config.beats).items())
        hertz = {MAIN: main_hz} | {name: build.mapping(own)["frequency_hz"] for name, own in others}
        files = zip(hertz, self.files.get("beats", []), strict=False)
        return {name: replace(load_beat(file), frequency_hz=hertz[name]) for name, file in files}

    def features(self) -> dict[str, "Features"]:
        from metachron.beat.features import features_of

        mesh = self.config.mesh
        return {name: features_of(beat, mesh.lift_um, mesh.radius_um) for name, beat in self.beats().items()}

    def chunk(self, sweep: str) -> Sequence[int]:
        """This job's trajectories; all of them if no item is given."""
        if not self.item:
            return range(build.sweep_length(self.config, sweep))
        return build.chunks(self.config, sweep)[int(self.item.split("_")[-1])]

    def layout(self, check: str = "") -> "MappedLayout":
        """Where the cilia stand: in the file `placed`, or as the config says and a `check` varies it."""
        from metachron.pipeline.inputs import layout

        return layout(self.config, check, self.files.get("placed", [None])[0])

    def sites(self) -> Any:
        """The lattice, with any defects, as a model on a lattice takes it."""
        from metachron.pipeline.inputs import sites

        return sites(self.config)

    def carpet(self, layout: "MappedLayout | None" = None, check: str = "") -> "Carpet":
        """The `layout`, or the lattice, with the configured model; or with the one that the files `model` are of.

        The checks `smoothing`, `drive`, `bending` and `efficiency` vary it, and the check `beat` takes the files
        `refitted`.
        """
        from metachron.carpet.carpet import Carpet

        name = "refitted" if check == "beat" else "model"
        choice, files = model_of(self.config), self.files.get(name, [])
        if choice.files:
            files = files or [self[name]]  # which asks for it
        if files and not choice.reads(files[0]):
            others = [model_in_range(choice, name) for name in RANGES]
            choice = next((one for one in others if one.reads(files[0])), choice)
        model = self.model or choice.build(self.config, files)
        steps = self.config.coupling.steps
        layout = layout or build.lattice(self.config)
        carpet = Carpet(
            layout,
            model,
            steps=None if steps == "auto" else steps,
            mechanics=build.mechanics_in_check(self.config, check),
            flow=build.flow(self.config),
        )
        drive = self.config.mechanics.drive
        if check == "drive":
            drive = "random" if drive == "alone" else "alone"
        return _with_drive(carpet.refined() if check == "smoothing" else carpet, layout, drive)

    def beating(self, number: int = 0, check: str = "") -> "Beating":
        """That of tissue.imposed, with the draw `number` of random phases; or that after the trajectory `first`,
        for as few beats as give a mean."""
        from metachron.analysis.fluid.beating import Beating, impose
        from metachron.analysis.fluid.courses import Free
        from metachron.analysis.fluid.means import MIN_BEATS
        from metachron.analysis.tissue.starts import starting_phases
        from metachron.carpet.state import Trajectory
        from metachron.geometry.layout import placement_of
        from metachron.pipeline.inputs import pattern

        layout, imposed = self.layout(check), self.config.tissue.imposed
        carpet = self.carpet(layout)
        if imposed is None:
            end = Trajectory.read(self["first"]).final
            return Beating(carpet, Free(carpet.coupling.cilia, end, MIN_BEATS, carpet.steps, fills_window=True))
        placement = placement_of(layout)
        phases = pattern("tissue.imposed", imposed, placement)
        if imposed == "video":
            phases = read_arrays(self["seen"])["phases"]
        return impose(
            carpet, starting_phases(placement.count, self.config.seed, number, None) if phases is None else phases
        )

    def report_reading(self, account: "Account | None") -> None:
        """Have the summary say how a user's file was read."""
        if account is not None:
            self.accounts.extend(account.lines())


def _with_drive(carpet: "Carpet", layout: "MappedLayout", setting: Any) -> "Carpet":
    """With the drive that mechanics.drive asks for."""
    if setting == "alone":
        return carpet
    from metachron.analysis.fluid.drive import calibrate_drive, random_draws
    from metachron.geometry.layout import placement_of
    from metachron.pipeline.inputs import pattern

    phases = pattern("mechanics.drive", setting, placement_of(layout))
    return calibrate_drive(carpet, random_draws(carpet.layout.count) if phases is None else phases)
