"""Where things lie: the package, the workflow's own files, the user's files and retrieved data."""

import inspect
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

PACKAGE = Path(__file__).parents[1]
SCRATCH = Path(".snakemake", "metachron")
RETRIEVED = "results/authors-data"


def workflow_root() -> Path:
    """The folder that holds workflow/, scripts/ and config/: inside an installed package, or the checkout."""
    return PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parents[1]


def user_path(text: str) -> Path:
    return Path(text).expanduser() if text.startswith("~/") else Path(text)


def retrieved_folder(text: str | None) -> str | None:
    """The folder of retrieved data in which a path lies, if it does."""
    if text is None or Path(RETRIEVED) not in Path(text).parents:
        return None
    return f"{RETRIEVED}/{Path(text).relative_to(RETRIEVED).parts[0]}"


def awaits_retrieval(text: str | None) -> bool:
    folder = retrieved_folder(text)
    return folder is not None and not Path(folder).is_dir()


def arguments_for(function: Callable[..., Any], block: object) -> dict[str, Any]:
    """The keys of a block of the config that the function takes by the same names."""
    taken = inspect.signature(function).parameters
    arguments = {name: value for name, value in vars(block).items() if name in taken}
    for name, value in arguments.items():
        if name.endswith(("path", "region", "line")) and isinstance(value, str):
            arguments[name] = user_path(value)
        elif isinstance(value, SimpleNamespace):  # a mapping, as a job gets it
            arguments[name] = vars(value)
    return arguments
