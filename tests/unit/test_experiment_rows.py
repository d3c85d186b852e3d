"""The rows of the comparison with experiments, and the reader of traced cells."""

import numpy as np
import pandas as pd
import pytest

from metachron import InputError, Mechanics
from metachron.experiments import cases, chlamydomonas, colony, whole_cell
from metachron.experiments.real_cells import cell_in
from metachron.pipeline import build
from metachron.pipeline.loading import load_config

HEADER = "cell,flagellum_um,long_semi_axis_um,short_semi_axis_um,base_x_um,base_y_um\n"


def by_quantity(rows):
    return pd.DataFrame(rows).set_index("quantity")


def test_a_cell_that_spins_against_its_advance_is_left_handed_and_only_two_angles_are_judged():
    runs = {"beating": "imposed", "stroke_deg": [-10, 10, 32], "net_speed_um_per_s": 500.0}
    runs |= {"net_spin_rad_per_s": [-2 * np.pi, np.pi, 9], "net_speed_um_per_s_error": 3, "net_spin_rad_per_s_error": 0}
    rows = by_quantity(whole_cell.rows(pd.DataFrame(runs)))
    assert rows.filter(like="left-handed", axis=0)["ours"].tolist() == [1, 0]
    pitches = rows.filter(like="pitch", axis=0)
    assert pitches[["ours", "error"]].to_numpy() == pytest.approx(np.array([[500, 3], [1000, 6]]))
    assert pitches["verdict"].tolist() == ["agrees", "misses"]


def test_the_scatter_of_the_cells_is_the_error_and_a_cell_without_a_range_is_not_left_out():
    columns = ["papers_weak_hz", "volvox_weak_hz", "rigid_efficiency", "bending_efficiency", "rigid_strong_hz"]
    cells = dict.fromkeys([*columns, "bending_strong_hz"], 0.5) | {"speed_um_per_s": [60, 70, 80]}
    rows = by_quantity(chlamydomonas.rows(pd.DataFrame(cells | {"volvox_strong_hz": [10, np.nan, 10]})))
    assert rows.loc["swimming speed", ["ours", "error"]].tolist() == [70, 10]
    overridden = rows.loc["half-width of locking at 2,340 µm/s, at the efficiency of Volvox"]
    assert overridden["verdict"] == "misses" and "In 1 of 3 cells" in overridden["note"]


def test_a_colony_agrees_only_if_most_starts_hold_a_whole_symplectic_wave():
    runs = {"case": "held_even", "kind": "symplectic", "meridional_wave_number": [3, 1, 1], "azimuthal_wave_number": 0}
    runs |= dict.fromkeys(["order", "cilia", "bend_limited", "net_speed_um_per_s", "net_spin_rad_per_s"], 1)
    row = next(colony.rows(pd.DataFrame(runs | {"out_of_range": 0})))
    assert (row["ours"], row["verdict"]) == (pytest.approx(1 / 3), "misses")


def test_equal_stroke_angles_are_run_once():
    assert cases.whole_cells("free", [10, -0.0, 0, 10.0, -4.5]) == ["free_-4.5", "free_0", "free_10"]


@pytest.mark.parametrize("own", [{}, *({"efficiency": one, "stiffness_pn_um2": 840} for one in (0.86, 0.4))])
def test_a_run_and_its_checks_span_rigid_cilia_and_both_calibrations(own):
    config = load_config({"mechanics": own})
    found = [build.mechanics_in_check(config, check) for check in ("", "bending", "efficiency")]
    assert sorted(one.efficiency for one in found) == [0.4, 0.86, 1]
    assert Mechanics(frequency_hz=32) in found


def test_a_check_does_not_repeat_a_run_that_is_nearly_calibrated():
    assert not Mechanics(efficiency=0.863, stiffness_pn_um2=840).with_other_bending(0.86).bends


def write_cell(folder, change=lambda angles: angles, names=("a",), sizes="10,4,4,2,-3.464"):
    """Its flagellum is straight, and swings about a direction 30° from the front."""
    angles = np.radians(150 + 20 * np.sin(np.arange(24) * np.pi / 12))[:, None] * np.ones(16)
    np.savetxt(folder / "a.csv", change(angles), delimiter=",")
    (folder / "cells.csv").write_text(HEADER + "".join(f"{name},{sizes}\n" for name in names))


def test_a_traced_cell_keeps_its_angles_against_its_own_surface(tmp_path):
    write_cell(tmp_path)
    tips = cell_in(tmp_path, "a").beat.positions([0, np.pi / 2], [1])[:, 0]  # the base lies 30° from the front too
    assert tips == pytest.approx(np.array([[0, 0, 10], [0, -3.42, 9.397]]), abs=0.05)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"change": np.degrees}, "a.csv: .*radians"),
        ({"change": lambda angles: angles[:5]}, "a.csv: .*over 16 rows"),
        ({"sizes": "-10,4,4,2,-3.464"}, "cells.csv: the cell a .*above 0"),
        ({"sizes": "10,4,4,2,3.464"}, "cells.csv: the cell a .*front at −y"),
        ({"names": ["b"]}, "cells.csv: it has 0 rows for the cell a"),
        ({"names": ["a", "a"]}, "cells.csv: it has 2 rows"),
    ],
)
def test_a_faulty_cell_is_refused_with_its_file(tmp_path, fault, words):
    write_cell(tmp_path, **fault)
    with pytest.raises(InputError, match=words):
        cell_in(tmp_path, "a")
