"""Tells a damaged file from a fault of the program that reads it.

Other people's parsers fail in many ways on damaged input, so the kind of an exception says little. Where it was raised
says more. Only one from within a parser, or our own `Damage`, is blamed on the file. Any other keeps its traceback.
"""

import re
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from metachron.errors import InputError

_PARSERS = (
    *("av", "h5py", "liffile", "nd2", "openpyxl", "PIL", "pylibCZIrw", "pymatreader", "roifile", "tifffile"),
    *("json", "numpy.lib._npyio_impl", "scipy.io", "tarfile", "xml", "zipfile"),
)


class Damage(Exception):
    """A reader has found that its file is damaged. The message is the reason, as a clause."""


def _is_within(module: str, packages: tuple[str, ...]) -> bool:
    return any(f"{module}.".startswith(f"{package}.") for package in packages)


def _is_damage(error: Exception) -> bool:
    if isinstance(error, Damage):
        return True
    is_missing_code = isinstance(error, AttributeError) and isinstance(error.obj, ModuleType)
    is_missing_code |= bool(re.search(r"requires the '\w+' package", str(error)))  # as tifffile puts it
    if is_missing_code or isinstance(error, ImportError | NameError | Warning):
        return False
    called: list[str] = []  # the modules below our last call
    for frame, _ in traceback.walk_tb(error.__traceback__):
        module = frame.f_globals.get("__name__", "")
        called = [] if _is_within(module, ("metachron",)) else [*called, module]
    if isinstance(error, TypeError | AttributeError) and len(called) < 2:  # the call does not fit the library
        return False
    return any(_is_within(module, _PARSERS) for module in [*called, type(error).__module__])


@contextmanager
def damage_refused(path: Path, message: Callable[[str], str]) -> Iterator[None]:
    """Turns signs of damage into an `InputError`, whose `message` is made from the reason."""
    try:
        yield
    except InputError:
        raise
    except PermissionError:
        raise InputError(f"{path}: you may not read it. Change its permissions, or copy it.") from None
    except Exception as error:
        if _is_damage(error):
            raise InputError(f"{path}: {message(str(error)[:120])}") from error
        error.add_note(
            f"This is a fault of Metachron or of a library, which came up in reading {path}. Please report it."
        )
        raise
