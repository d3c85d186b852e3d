"""Every format of traces gives the points that were put into it."""

import json
import tarfile
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import roifile
from scipy.io import savemat
from tracks import Formula, steady, tidy

from metachron import Carpet, InputError, Lattice, digitize, read_friction, read_traces

BEAT = Formula()
PIXELS = BEAT.pixels(steady(16, 16), 8).round(2)
SCORED = np.concatenate([PIXELS, np.full((16, 8, 1), 0.99)], axis=-1)
X, Y = PIXELS[..., 0], PIXELS[..., 1]
ANGLES = BEAT.angles(steady(16, 16), np.linspace(0, 1, 21))


def text(path, *rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def deeplabcut(path, points=SCORED, individuals=()):
    count = points.shape[1]
    head = [["scorer", *["net"] * 3 * count], *individuals, ["bodyparts", *np.repeat(range(count), 3)]]
    text(
        path, *head, ["coords", *["x", "y", "likelihood"] * count], *([n, *row.ravel()] for n, row in enumerate(points))
    )


def sleap(path, tracks=("",)):
    names = [f"p{n}.{part}" for n in range(8) for part in ("x", "y", "score")]
    rows = [
        [track, n, 0.9, *(row + 50 * shift).ravel()]
        for n, row in enumerate(SCORED)
        for shift, track in enumerate(tracks)
    ]
    text(path, ["track", "frame_idx", "instance.score", *names], *rows)


def sleap_sorted_by_part(path):
    sleap(path)
    table = pd.read_csv(path)
    table[sorted(table, key=lambda name: name.split(".")[-1])].to_csv(path, index=False)


def imagej(path):
    table = tidy(PIXELS)
    text(
        path,
        [" ", "Area", "X", "Y", "Slice", "Frame"],
        *([n, 0, r.x, r.y, 1, r.frame + 1] for n, r in table.iterrows()),
    )


def rois(path, name="{:04}-0253-0235", **places):
    with zipfile.ZipFile(path, "w") as archive:
        for n, line in enumerate(PIXELS, 1):
            roi = roifile.ImagejRoi.frompoints(line, name=name.format(n))
            roi.roitype = roifile.ROI_TYPE.POLYLINE
            for axis, value in places.items():
                setattr(roi, axis, value or n)
            archive.writestr(f"{roi.name}.roi", roi.tobytes())


def wpd_project(path):
    names = ["Default Dataset", *(f"Dataset {n}" for n in range(1, 16))]
    sets = [
        {"name": name, "data": [{"x": 0, "y": 0, "value": point} for point in line.tolist()]}
        for name, line in zip(names, PIXELS, strict=True)
    ]
    path.with_name("wpd.json").write_text(json.dumps({"version": [4, 2], "datasetColl": sets}))
    if path.suffix == ".tar":
        with tarfile.open(path, "w") as archive:
            archive.add(path.with_name("wpd.json"), "project/wpd.json")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the experiment"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None, *row])
    book.save(path)


def matlab_73(path):
    """HDF5 behind a header, with the axes in MATLAB's order."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in {"x": X, "y": Y}.items():
            file.create_dataset(name, data=values.T).attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def cells(matrix):
    boxed = np.empty(len(matrix), dtype=object)
    boxed[:] = list(matrix)
    return boxed


TABLE = tidy(PIXELS)
WRITERS = {
    "dlc.csv": deeplabcut,
    "sleap.csv": sleap,
    "sleap sorted.csv": sleap_sorted_by_part,
    "imagej.csv": imagej,
    "flat.csv": lambda path: tidy(PIXELS, z=0, id=range(128)).to_csv(path),
    "default names.zip": rois,
    "no slice in names.zip": lambda path: rois(path, "0253-{:04}"),
    "time on z.zip": lambda path: rois(path, "a{}b1", c_position=1, t_position=1, z_position=0),
    "wpd.json": wpd_project,
    "wpd.tar": wpd_project,
    "table.xlsx": lambda path: workbook(path, track=[list(TABLE), *TABLE.to_numpy().tolist()]),
    "matrices.xlsx": lambda path: workbook(path, X=X.tolist(), Y=Y.tolist()),
    "matrices.mat": lambda path: savemat(path, {"track": {"X": X.T, "Y": Y.T}, "fps": 500}),
    "cells.mat": lambda path: savemat(path, {"x": cells(X), "y": cells(Y)}),
    "columns.mat": lambda path: savemat(path, {name: TABLE[name].to_numpy() for name in TABLE}),
    "new.mat": matlab_73,
    "points.npy": lambda path: np.save(path, PIXELS),
    "axes first.npy": lambda path: np.save(path, PIXELS.T),
    "matrices.npz": lambda path: np.savez(path, x=X.T, y=Y.T, t=np.arange(16) / 500),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_format_is_recognised_without_a_setting(tmp_path, name):
    WRITERS[name](tmp_path / name)
    traces = read_traces(tmp_path / name)
    np.testing.assert_allclose(traces.side, PIXELS, atol=1e-4)
    assert traces.y_down == (name.endswith(".zip") or name.startswith(("dlc", "sleap", "imagej")))


def test_trackers_drop_unlikely_points_and_ask_which_cilium(tmp_path):
    both = np.concatenate([SCORED + [50, 0, 0], SCORED], axis=1)
    both[3, -1, 2] = 0.3
    deeplabcut(tmp_path / "dlc.csv", both, [["individuals", *np.repeat(["left", "right"], 24)]])
    sleap(tmp_path / "sleap.csv", ("right", "left"))
    for name in ("dlc.csv", "sleap.csv"):
        with pytest.raises(InputError, match="several cilia"):
            read_traces(tmp_path / name)
        np.testing.assert_allclose(read_traces(tmp_path / name, cilium="right").side[0], PIXELS[0])
    assert read_traces(tmp_path / "dlc.csv", cilium="right").dropped == {3: 1}
    assert not read_traces(tmp_path / "dlc.csv", cilium="right", min_likelihood=0.2).dropped


LONG = pd.DataFrame(
    {"frame": np.repeat(range(16), 21), "s": np.tile(range(21), 16), "psi_deg": np.degrees(ANGLES).ravel()}
)
ANGLE_WRITERS = {
    "from the normal.csv": lambda path: text(path, *ANGLES),
    "from the wall in degrees.csv": lambda path: text(path, *(90 - np.degrees(ANGLES))),
    "labelled.csv": lambda path: text(path, ["t", *range(21)], *([0.1 * n, *row] for n, row in enumerate(ANGLES))),
    "counted.csv": lambda path: pd.DataFrame(ANGLES).to_csv(path),
    "long.csv": lambda path: LONG.to_csv(path, index=False),
    "many cycles in columns.npy": lambda path: np.save(path, np.tile(ANGLES, (4, 1)).T + np.pi),
    "psi.mat": lambda path: savemat(path, {"psi": ANGLES.T, "s": np.linspace(0, 12, 21)}),
}


@pytest.mark.parametrize("name", ANGLE_WRITERS)
@pytest.mark.filterwarnings("ignore:.*TAKEN FOR TANGENT ANGLES")
def test_tangent_angles_give_the_beat(tmp_path, name):
    ANGLE_WRITERS[name](tmp_path / name)
    assert BEAT.error(digitize(tmp_path / name)) < 0.008


def test_a_title_or_a_gap_in_the_corner_costs_a_matrix_no_row(tmp_path):
    path = tmp_path / "angles.csv"
    text(path, *ANGLES)
    clean = read_traces(path).side
    for title in (["sep=", ""], ["Cell 3", *[""] * 20]):
        text(path, title, *ANGLES)
        np.testing.assert_array_equal(read_traces(path).side, clean)
    text(path, ["NaN", *ANGLES[0, 1:]], *ANGLES[1:])
    np.testing.assert_array_equal(read_traces(path).side[1:], clean[1:])
    for column in (0, 5):
        text(path, [*ANGLES[0, :column], "oops", *ANGLES[0, column + 1 :]], *ANGLES[1:])
        with pytest.raises(InputError, match=r"line 1.*oops"):
            read_traces(path)


@pytest.mark.filterwarnings("ignore:.*TAKEN FOR TANGENT ANGLES")
def test_an_ambiguous_matrix_is_asked_about(tmp_path):
    sperm = Formula(lag=2 * np.pi, curl=0)
    text(tmp_path / "wave.csv", *sperm.angles(steady(16, 16), np.linspace(0, 1, 31)).T)
    with pytest.raises(InputError, match=r"beat\.rows"):
        read_traces(tmp_path / "wave.csv")
    assert len(read_traces(tmp_path / "wave.csv", rows="points").frames) == 16
    text(tmp_path / "unit.csv", *(ANGLES + 4 * np.pi))
    with pytest.raises(InputError, match=r"beat\.angle_unit"):
        read_traces(tmp_path / "unit.csv")
    assert BEAT.error(digitize(read_traces(tmp_path / "unit.csv", angle_unit="rad"))) < 0.008


def test_a_pickle_is_not_loaded(tmp_path):
    np.save(tmp_path / "objects.npy", cells(X))
    with pytest.raises(InputError, match="pickled objects are not loaded"):
        read_traces(tmp_path / "objects.npy")


@pytest.mark.parametrize("name", [name for name in WRITERS if not name.endswith(".csv")])
def test_a_file_cut_short_is_refused_by_name(tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    path.write_bytes(path.read_bytes()[:700])
    with pytest.raises(InputError, match=name):
        read_traces(path)


def published(folder, offsets, own):
    for n, offset in enumerate(offsets):
        (home := folder / f"t={offset}_0.0 a=0_0").mkdir()
        text(home / "g11_ft.dat", ["n1", "n2", "coeff"], *own)
        text(home / "g12_ft.dat", ["n1", "n2", "coeff"], *([a, b, n] for a in (-1, 0, 1) for b in (-1, 0, 1)))


def test_of_published_tables_of_two_lattices_the_configured_one_is_taken(tmp_path):
    offsets = ["18_0", "9_15.59", "-9_15.59", "0_18", "15.59_9", "-15.59_9"]
    published(tmp_path, offsets, [[-1, 0, 0], [0, 0, 100], [1, 0, 10]])
    for rotation, taken, left in ((0, [0, 1, 2], r"\(0, 18\)"), (90, [3, 4, 5], r"\(18, 0\)")):
        with pytest.warns(match=f"{left}.* were left out"):
            table = read_friction(tmp_path, lattice=Lattice(rotation_deg=rotation))
        assert sorted(table.pairs[:, 0, 0]) == taken
        assert not table.paper_beat
    with pytest.raises(InputError, match="not on this lattice"):
        Carpet(Lattice(rotation_deg=10), read_friction(tmp_path, lattice=Lattice(rotation_deg=10)))


def test_a_self_friction_with_two_indices_is_averaged_over_the_neighbours_phase(tmp_path):
    published(
        tmp_path, ["18_0"], [[a, b, [0, 100, 10][a + 1] if b == 0 else 0.5] for a in (-1, 0, 1) for b in (-1, 0, 1)]
    )
    assert list(read_friction(tmp_path).own) == [0, 100, 10]


def test_the_published_tables_are_known_as_the_papers_beat(reference_data):
    assert read_friction(reference_data / "published-friction").paper_beat
