"""What every script is handed: its settings and its named files."""

import argparse
import json
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from metachron.errors import InputError
from metachron.pipeline import build
from metachron.pipeline.config import Config
from metachron.pipeline.loading import load_config, read_config

if TYPE_CHECKING:
    import pandas as pd

    from metachron.carpet.carpet import Carpet


@dataclass(frozen=True)
class Job:
    """`item` tells apart the jobs of one rule: the number of a chunk, a size, or the name of a figure."""

    config: Config
    files: dict[str, list[Path]]
    item: str

    def __contains__(self, name: str) -> bool:
        return name in self.files

    def __getitem__(self, name: str) -> Path:
        if name not in self:
            raise InputError(f"This script needs the file {name!r}. Add {name}=PATH; its --help lists them all.")
        return self.files[name][0]

    def tables(self, name: str) -> list["pd.DataFrame"]:
        import pandas as pd

        return [pd.read_csv(path, float_precision="round_trip") for path in self.files.get(name, [])]

    def table(self, name: str) -> "pd.DataFrame":
        self[name]
        return self.tables(name)[0]

    def optional_table(self, name: str) -> "pd.DataFrame | None":
        return self.table(name) if name in self else None

    def chunk(self, sweep: str) -> range:
        """This job's trajectories; all of them if no item is given."""
        return (
            build.chunks(self.config, sweep)[int(self.item)]
            if self.item
            else range(build.sweep_length(self.config, sweep))
        )

    def carpet(self) -> "Carpet":
        """The configured carpet. Its friction is in the folder of the file `table`."""
        from metachron.carpet.carpet import Carpet
        from metachron.carpet.coupling import Kuramoto
        from metachron.friction.storage import read_friction

        keys = self.config.coupling
        if keys.model == "kuramoto":
            return Carpet(build.lattice(self.config), Kuramoto(keys.strength, keys.phase_shift_rad))
        return Carpet(build.lattice(self.config), read_friction(self["table"].parent))


def _declared_only(settings: dict[str, Any]) -> Config:
    """A config with only the keys that the rule declared, so that a script cannot depend on one unnoticed."""
    config = load_config(settings)
    for block, value in list(vars(config).items()):
        if block not in settings:
            del vars(config)[block]
        elif isinstance(settings[block], dict):
            for key in vars(value).keys() - settings[block].keys():
                del vars(value)[key]
    return config


def _arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", metavar="NAME=PATH", help="inputs and outputs")
    parser.add_argument("--configfile", type=Path, help="overlays the default config")
    parser.add_argument("--item", default="", help="the chunk, size or figure to make")
    parser.add_argument("--settings", help="the keys that this stage uses, as JSON (the workflow passes them)")
    parser.add_argument("--untracked", default="{}", help="further keys, as JSON, that decide no result")
    parser.add_argument("--log", type=Path, help="where to keep the command, its messages and its duration")
    return parser.parse_args()


def _job(args: argparse.Namespace) -> Job:
    files: dict[str, list[Path]] = {}
    for name, _, path in (entry.partition("=") for entry in args.files):
        files.setdefault(name, []).append(Path(path))
    if args.settings:
        return Job(_declared_only(json.loads(args.settings)["config"] | json.loads(args.untracked)), files, args.item)
    return Job(load_config(read_config(args.configfile) if args.configfile else {}), files, args.item)


def run(main: Callable[[Job], None]) -> None:
    """Run a script. Warnings and errors go to the terminal and the log; only a bug shows a traceback."""
    args, start = _arguments(sys.modules[main.__module__].__doc__), time.perf_counter()
    with args.log.open("w", encoding="utf-8") if args.log else nullcontext() as log:

        def say(message: str, aloud: bool = True) -> None:
            for stream in filter(None, (sys.stderr if aloud else None, log)):
                print(message, file=stream, flush=True)

        say(json.dumps(sys.argv), aloud=False)
        warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
        try:
            main(_job(args))
        except Exception as error:
            say(f"Error: {error}" if isinstance(error, InputError) else traceback.format_exc())
            sys.exit(1)
        say(f"Done in {time.perf_counter() - start:.1f} s.", aloud=False)
