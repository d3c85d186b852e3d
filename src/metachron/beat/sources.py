"""Beats that need no digitising: 3D centrelines, Fourier coefficients, and the bundled ones."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from metachron.base.arrays import Array, rms
from metachron.base.fourier import basis, phase_grid
from metachron.base.scales import rounded
from metachron.base.values import Positive, checked
from metachron.beat.calibration import Stated
from metachron.beat.fit import Fit
from metachron.beat.options import LIFT_UM
from metachron.beat.polyline import arclength, spline_tangents, without_repeats
from metachron.beat.series import NODES, Beat, fit_beat, load_beat
from metachron.beat.spacecurve import side_view, top_view
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.stored import read_json
from metachron.files.units import SECONDS_IN

if TYPE_CHECKING:
    from metachron.files.tabular import Table

_DATA = Path(__file__).parent / "data"
BUNDLED = {
    "paramecium": _DATA / "paramecium.json",
    "fulford-blake": _DATA / "fulford-blake.csv",
    "volvox": _DATA / "volvox.json",
    "chlamydomonas": _DATA / "chlamydomonas.json",
}
_SERIES = ["axis", "m", "n", "coeff"]
_CENTRELINE = ["phase", "s_um", "x_um", "y_um", "z_um"]
_CHORD_ERROR = 0.05  # the most by which the line through a centreline's points is taken to miss its arclength


def _read_table(path: Path, required: list[str], columns: Sequence[str] | None) -> "Table":
    """The reader is imported here, so that what is made from a stored beat does not depend on its code."""
    from metachron.files.tabular import read_table

    return read_table(path, required, columns)


def _is_series(path: Path) -> bool:
    from metachron.files.tabular import Sheet

    return Sheet.read(path).header("axis", "coeff") is not None


def _centrelines(path: Path, columns: Sequence[str] | None, unit: str) -> tuple[Array, list[Array]]:
    from metachron.beat.formats.common import MAX_FRAMES

    table = _read_table(path, _CENTRELINE, columns)
    phase, s, *xyz = (table.numbers(name) for name in _CENTRELINE)
    table.refuse_repeats(phase, s)
    phases, starts = np.unique(np.sort(phase), return_index=True)
    if not 1 < len(phases) <= MAX_FRAMES:
        raise InputError(f"{path}: phase takes {len(phases)} values. Give up to {MAX_FRAMES:,}, over a whole cycle.")
    steps = np.diff(phases)
    if unit == "auto" and steps.max() <= np.pi and np.ptp(phases) > 180 and steps.min() >= 0.5:
        raise InputError(f"{path}: phase could be in degrees or radians. Set beat.angle_unit to deg or rad.")
    if unit == "deg" or (unit == "auto" and steps.max() > np.pi):
        phases = np.radians(phases)
    return phases, np.split(np.column_stack(xyz)[np.lexsort([s, phase])], starts[1:])


def _power_series(path: Path, columns: Sequence[str] | None) -> tuple[Array, list[Array]]:
    """Each coordinate is Σ coeff · s^m · b_n(φ) for s in [0, 1], which need not be arclength."""
    table = _read_table(path, _SERIES, columns)
    axes = np.searchsorted(list("xyz"), table.words("axis", list("xyz")))
    m, n = table.integers("m", 0, 30), table.integers("n", -16, 16)
    table.refuse_repeats(axes, m, n)
    coefficients = np.zeros((33, 31, 3))
    coefficients[n + 16, m, axes] = table.numbers("coeff")
    phases = phase_grid(64)
    powers = np.linspace(0, 1, 201)[:, None] ** np.arange(31)
    return phases, list(powers @ np.tensordot(basis(phases, 16), coefficients, 1))


def read_shapes(
    path: Path, source: str, columns: Sequence[str] | None = None, angle_unit: str = "auto"
) -> tuple[Array, list[Array]]:
    """The phases and centrelines that a `centrelines` or `fourier` file gives, with their bases at the origin."""
    phases, lines = _centrelines(path, columns, angle_unit) if source == "centrelines" else _power_series(path, columns)
    lines = [without_repeats(line - line[0]) for line in lines]
    if min(map(len, lines)) < 3:
        raise InputError(f"{path}: a shape has under three distinct points. Give each phase a whole centreline.")
    return phases, lines


def _stated_by_centrelines(path: Path, columns: Sequence[str] | None, angle_unit: str) -> Stated:
    """The length is the range of s_um, unless the points contradict it. A column of times gives the frequency."""
    from metachron.beat.formats.units import clock_of

    table = _read_table(path, _CENTRELINE, columns)
    (phases, lines) = read_shapes(path, "centrelines", columns, angle_unit)
    shape_of_row, s = np.unique(table.numbers("phase"), return_inverse=True)[1], table.numbers("s_um")
    by_points = float(np.median([arclength(line)[-1] for line in lines]))
    by_s = float(pd.Series(s).groupby(shape_of_row).agg(np.ptp).median())
    period_s = clock_of(table, phases[shape_of_row] / (2 * np.pi))
    length_um = by_s if abs(by_s / by_points - 1) < _CHORD_ERROR else by_points
    return Stated(rounded(length_um), rounded(1 / period_s) if period_s else None)


def stated_by_shapes(path: Path, source: str, columns: Sequence[str] | None = None, angle_unit: str = "auto") -> Stated:
    """The length and the frequency in a file. The bundled beats are shapes alone, and coefficients have no unit."""
    if path.resolve() in [bundled.resolve() for bundled in BUNDLED.values()]:
        return Stated()
    if path.suffix.lower() == ".json":
        beat = load_beat(path)
        return Stated(beat.length_um, beat.frequency_hz)
    return _stated_by_centrelines(path, columns, angle_unit) if source == "centrelines" else Stated()


def _account(path: Path, source: str, stored: bool, columns: Sequence[str] | None, phases: Array) -> Account:
    if stored:
        return Account(path, ["a stored beat"])
    required = _CENTRELINE if source == "centrelines" else _SERIES
    table = _read_table(path, required, columns)
    times = [name for name in table.names if table.unit_of(name) in SECONDS_IN and source == "centrelines"]
    unread = [name for name in table.names if name and name not in required + times]
    turns = f"{len(phases)} centrelines over {np.ptp(phases) / (2 * np.pi):.2f} of a cycle, with z as the height"
    return Account(path, [turns if source == "centrelines" else "the coefficients of a series"], unread)


def fit_shapes(
    path: Path,
    source: str,
    length_um: float | None = None,
    columns: Sequence[str] | None = None,
    harmonics: int = 4,
    modes: int = 9,
    angle_unit: str = "auto",
    lift_um: float = LIFT_UM,
    upright: bool = True,
) -> Fit:
    """The beat of a `centrelines` or `fourier` file. Its phases are kept; every shape is brought to one length."""
    stored, stated = path.suffix.lower() == ".json", stated_by_shapes(path, source, columns, angle_unit)
    given_um, length_um = length_um, stated.length_to_use(path, length_um)
    if stored:
        beat, phases = replace(load_beat(path), length_um=length_um), phase_grid(20)
        lines = list(beat.positions(phases, np.linspace(0, 1, 21)))
    else:
        phases, lines = read_shapes(path, source, columns, angle_unit)
        lines = [line * length_um / arclength(line)[-1] for line in lines]
        tangents = np.array([spline_tangents(line, NODES) for line in lines])
        try:
            beat = fit_beat(phases, tangents, length_um, harmonics, modes)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    upright = upright and beat.is_upright
    if upright and np.mean([line[:, 2].mean() for line in lines]) <= 0:
        raise InputError(
            f"{path}: the cilium lies below its base, but z should be the height, and s start at the base. To turn "
            "right-handed axes over, change the sign of both y and z: one alone would mirror the beat."
        )
    account = stated.added_to(_account(path, source, stored, columns, phases), given_um)
    fit = Fit(
        replace(beat, frequency_hz=stated.frequency_to_use(path), account=account),
        phases,
        [side_view(line) for line in lines],
        [top_view(line) for line in lines],
        stated=stated,
    )
    if not stored:
        fit.require_sound(path, "Check that one period is 2π, or 360, in phase.")
    if upright and not stored:
        fit.require_above_wall(path, lift_um)
    rows = {"frame": phases, "phase": phases, "residual": [rms(misses) for misses in fit.misses]}
    fit = replace(fit, frames=rows, beat=fit.beat if stored else replace(fit.beat, tracing_error=fit.residual))
    if stored and (not upright or read_json(path).get("is_oriented")):
        return replace(fit, beat=replace(fit.beat, is_upright=upright))
    return fit.facing_forward(path, align=not stored) if upright else fit.as_traced(path)


@checked
def read_beat(path: str | Path = "paramecium", length_um: Positive | None = None, *, upright: bool = True) -> Beat:
    """A bundled beat (paramecium, fulford-blake, volvox, chlamydomonas), a run's beat.json, one of `Beat.write`, or a
    file of centrelines or coefficients.

    Without `length_um`, the length is that in the file. Bundled beats and coefficients have none, and get 10 µm.
    `upright` is as for `digitize`; a stored beat knows whether it was kept as traced.
    """
    path = BUNDLED.get(str(path), Path(path))
    if not path.exists():
        raise InputError(
            f"{path}: no such file, and no bundled beat has that name. Check the path, or choose one of "
            f"{', '.join(BUNDLED)}."
        )
    is_series = path.suffix.lower() == ".json" or _is_series(path)
    return fit_shapes(path, "fourier" if is_series else "centrelines", length_um, upright=upright).beat


def centreline_rows(beat: Beat, phases: int = 40, points: int = 121) -> pd.DataFrame:
    """The beat in the `centrelines` format, with ∂x/∂φ."""
    grid, fractions = phase_grid(phases), np.linspace(0, 1, points)
    columns = [np.repeat(grid, points), np.tile(fractions * beat.length_um, phases)]
    columns += [*beat.positions(grid, fractions).reshape(-1, 3).T, *beat.velocities(grid, fractions).reshape(-1, 3).T]
    names = [*_CENTRELINE, "dx_dphase_um", "dy_dphase_um", "dz_dphase_um"]
    return pd.DataFrame(np.round(np.column_stack(columns), 12) + 0.0, columns=names)
