"""Tables as labs' tools write them: each gives the right tissue, or a question that names the key to set."""

import re
import warnings
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import DAMAGE, TABLES, damaged
from hypothesis import given, settings
from hypothesis import strategies as st

from metachron import InputError, read_tissue
from metachron.files.stored import read_csv, write_csv

BASES = np.array([[4, -3], [19, -5], [35, -9], [6, -20], [21, -24], [38, -31]])
STROKES, HERTZ = [10, 25, 40, 55, 70, 80], [8, 9, 10, 11, 12, 10]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def answered(path, **answers):
    """Read it as a user would: set each key only once an error has named it. All `answers` must be asked for."""
    options = {}
    while True:
        try:
            tissue = read_tissue(path, **options)
        except InputError as error:
            asked = [key for key in answers if f"tissue.{key}" in str(error) and key not in options]
            assert asked, error
            assert not re.search(r"[Nn]ame (it|them|the columns) |[Rr]ename", str(error))
            options |= {key: answers[key] for key in asked}
        else:
            assert options == answers
            return tissue


def table(tmp_path, header, row, delimiter=",", before="", after="", encoding="utf-8"):
    """The six cilia in a layout. `row` takes the number, x, y counted down, and the stroke."""
    rows = [row(n, x, -y, stroke) for n, ((x, y), stroke) in enumerate(zip(BASES, STROKES, strict=True), 1)]
    lines = [header, *(",".join(map(str, cells)) for cells in rows)]
    (tmp_path / "t.csv").write_text(before + "\n".join(lines).replace(",", delimiter) + after, encoding=encoding)
    return tmp_path / "t.csv"


@pytest.mark.parametrize(
    ("name", "answers", "strokes"),
    [
        ("tissue_right", {}, STROKES),
        ("other_column_names", {"columns": {"Orientation": "stroke"}}, STROKES),
        ("fiji_in_microns", {"um_per_unit": 1, "y_axis": "down"}, STROKES),
        ("angle_in_radians", {}, STROKES),
        ("two_images", {"image": 1}, [90] * 6),
        ("trackmate", {}, [90] * 6),
        (
            "cellprofiler",
            {"um_per_unit": 0.25, "columns": {"AreaShape_Orientation": "stroke"}, "stroke_towards_deg": 45},
            STROKES,
        ),
        (
            "fiji_ellipse_angles",
            {"um_per_unit": 1, "y_axis": "down", "columns": {"Angle": "stroke_deg"}, "stroke_towards_deg": 0},
            [4, -4, 9, -9, 2, -2],
        ),
    ],
)
def test_a_labs_table_gives_the_right_tissue_once_its_questions_are_answered(name, answers, strokes):
    tissue = answered(TABLES / f"{name}.csv", **answers)
    assert tissue.positions == pytest.approx(BASES)
    assert tissue.stroke_deg == pytest.approx(strokes, abs=0.01)
    if name in ("tissue_right", "other_column_names"):
        assert tissue.frequencies * 10 == pytest.approx(HERTZ)


def test_the_account_says_what_was_taken_left_and_assumed():
    account = str(read_tissue(TABLES / "fiji_in_microns.csv", um_per_unit=1, y_axis="down", frequency_hz=9).account)
    for words in ("6 cilia", "'X' and 'Y' in µm, with y down", "'stroke_deg' in degrees", "unread: 'Area'", "9 Hz"):
        assert words in account


def test_radians_under_the_name_of_degrees_are_pointed_out():
    with pytest.warns(UserWarning, match=r"look like radians.*tissue\.angle_unit"):
        read_tissue(TABLES / "radians_named_degrees.csv")
    assert read_tissue(TABLES / "radians_named_degrees.csv", angle_unit="rad").stroke_deg == pytest.approx(
        STROKES, abs=0.01
    )


def test_marks_between_thousands_are_read_or_asked_about(tmp_path):
    assert list(read_tissue(TABLES / "thousands.tsv").positions[:, 0]) == [950.5, 990, 1010, 1050]
    for text, answers in [
        ("990,5\t0\n1.010\t5", {}),
        ("990\t0\n1,010\t5", {"decimal_mark": "point"}),
        ("990\t0\n1 010\t5", {}),
    ]:
        (tmp_path / "t.tsv").write_text(f"x_um\ty_um\n{text}")
        assert answered(tmp_path / "t.tsv", **answers).positions[1, 0] == 1010


def test_rows_of_statistics_are_no_cilia_and_a_curved_wall_is_refused():
    with pytest.warns(UserWarning, match="'Mean', 'Total'"):
        assert read_tissue(TABLES / "summary_rows.csv").count == 3
    with pytest.raises(InputError, match="wall is flat"):
        read_tissue(TABLES / "curved.csv")


@given(st.lists(st.text("=+-@'#\" ,;1aµNA", min_size=1, max_size=5).map(lambda text: text.strip() + "x"), max_size=3))
def test_labels_stay_text_in_our_tables_and_read_back_unchanged(tmp_path_factory, more):
    labels = [*read_tissue(TABLES / "labels.csv").cells, "007", "NA", *more]
    assert labels[:4] == ["A", "#2", "=1+1", "C"]
    path = tmp_path_factory.mktemp("labels") / "maps.csv"
    write_csv(path, pd.DataFrame({"x_um": 5.0 * np.arange(len(labels)), "y_um": -1.0, "cell": labels}))
    assert not any(cell[0] in "=+-@" for cell in pd.read_csv(path, dtype=str, keep_default_na=False)["cell"])
    assert list(read_csv(path)["cell"]) == list(read_tissue(path).cells) == labels


@pytest.mark.filterwarnings("error")
def test_numbers_in_our_tables_read_back_to_the_last_digit(tmp_path):
    rng = np.random.default_rng(0)
    values = rng.normal(size=2000) * 10.0 ** rng.integers(-30, 30, 2000)
    write_csv(tmp_path / "table.csv", pd.DataFrame({"value": values}))
    assert np.array_equal(read_csv(tmp_path / "table.csv")["value"], values)


LAYOUTS = {
    "CellProfiler, two header rows": (
        {
            "header": "Image,Cells,Cells\nImageNumber,Location_Center_X,Location_Center_Y",
            "row": lambda n, x, y, _: (1, x, y),
        },
        {"um_per_unit": 1},
    ),
    "CellProfiler, two objects": (
        {
            "header": "Nuclei,Nuclei,Cells,Cells\n" + ",".join(["Location_Center_X,Location_Center_Y"] * 2),
            "row": lambda n, x, y, _: (n, n, x, y),
        },
        {"um_per_unit": 1, "columns": {"Cells Location_Center_X": "x", "Cells Location_Center_Y": "y"}},
    ),
    "CiliaQ": (
        {
            "before": "Saving date:\t2024\n" + "A line of settings\n" * 60 + "Results:\n",
            "header": ",ID,x center [micron],y center [micron],z center [micron],cilia length [micron]",
            "row": lambda n, x, y, _: ("", n, x, y, n / 3, 4.5, *range(n)),
            "delimiter": "\t",
            "after": "\n\nThis file was made by a plug-in.\nPlug-in version:\tV0.1",
        },
        {"columns": {"z center [micron]": "ignore"}},
    ),
    "napari": ({"header": "index,axis-0,axis-1", "row": lambda n, x, y, _: (n, y, x)}, {"um_per_unit": 1}),
    "napari, in a stack": (
        {"header": "index,axis-0,axis-1,axis-2", "row": lambda n, x, y, _: (n, 7, y, x)},
        {"um_per_unit": 1},
    ),
    "regionprops": (
        {"header": "label,centroid-0,centroid-1,orientation", "row": lambda n, x, y, s: (n, y, x, np.radians(s - 90))},
        {"um_per_unit": 1, "columns": {"orientation": "stroke"}, "stroke_towards_deg": 45},
    ),
    "a row of units": (
        {"header": "x,y,stroke\nnm,nm,°", "row": lambda n, x, y, s: (1000 * x, 1000 * y, s)},
        {"y_axis": "down"},
    ),
    "nanometres": ({"header": "x [nm],y [nm]", "row": lambda n, x, y, _: (1000 * x, 1000 * y)}, {"y_axis": "down"}),
    "row names of R": ({"header": '"x_um" "y_um"', "row": lambda n, x, y, _: (f'"{n}"', x, -y), "delimiter": " "}, {}),
    "a vector": (
        {"header": "x_um,y_um,dx,dy", "row": lambda n, x, y, s: (x, -y, np.cos(np.radians(s)), np.sin(np.radians(s)))},
        {"columns": {"dx": "stroke_x", "dy": "stroke_y"}},
    ),
    "any names": (
        {"header": "across,along", "row": lambda n, x, y, _: (x, y)},
        {"columns": {"across": "x_um", "y_um": "along"}, "y_axis": "down"},
    ),
    "pictures in Fiji's labels": (
        {
            "header": " ,Label,X,Y",
            "row": lambda n, x, y, _: (n, f"a.tif:00{n}", x, y),
            "after": "\n7,b.tif:001,1,1\n8,SD,2,2",
        },
        {"um_per_unit": 1, "y_axis": "down", "image": "a.tif"},
    ),
}


@pytest.mark.parametrize("tool", LAYOUTS)
def test_other_tools_tables_load_unedited(tmp_path, tool):
    layout, answers = LAYOUTS[tool]
    tissue = answered(table(tmp_path, **layout), **answers)
    assert tissue.positions == pytest.approx(BASES)
    assert tissue.stroke_deg == pytest.approx(
        STROKES if tool in ("regionprops", "a row of units", "a vector") else [90] * 6
    )


def test_angles_may_have_any_zero_and_sense(tmp_path):
    path = table(tmp_path, "x_um,y_um,bearing", lambda n, x, y, stroke: (x, -y, 90 - stroke))
    tissue = read_tissue(path, columns={"bearing": "stroke_deg"}, angle_zero_deg=90, angle_sense="clockwise")
    assert tissue.stroke_deg == pytest.approx(STROKES)


@pytest.mark.parametrize(
    "name",
    [
        "Heading",
        "theta",
        "beatDirection",
        "CBF",
        "mean freq",
        "rate (bpm)",
        "Z",
        "depth_um",
        "Slice",
        "Image ID",
        "well",
    ],
)
def test_a_column_that_looks_as_if_it_mattered_is_never_passed_over(tmp_path, name):
    path = table(tmp_path, f"x_um,y_um,{name}", lambda n, x, y, _: (x, -y, 10 * (n % 2 + 1)))
    assert name in answered(path, columns={name: "ignore"}).account.unread


@pytest.mark.parametrize(
    ("encoding", "label", "options"), [("cp1252", "Œil–é", {}), ("cp1251", "клетка", {"encoding": "cp1251"})]
)
def test_labels_in_a_windows_code_page(tmp_path, encoding, label, options):
    path = table(tmp_path, "cell,x_um,y_um", lambda n, x, y, _: (label, x, -y), encoding=encoding)
    assert read_tissue(path, **options).cells[0] == label


def workbook(path, **cells):
    book = openpyxl.Workbook()
    for row in [["x_um", "y_um"], *BASES.tolist()]:
        book.active.append(row)
    for place, value in cells.items():
        book.active[place] = value
    book.save(path)
    return path


def test_a_workbook_with_a_stray_cell_is_read_and_a_formula_without_a_value_refused(tmp_path):
    assert read_tissue(workbook(tmp_path / "t.xlsx", XFD3="stray")).positions == pytest.approx(BASES)
    with pytest.raises(InputError, match="A8 has no stored value"):
        read_tissue(workbook(tmp_path / "t.xlsx", A8="=A7+5", B8="=B7+5"))


def test_a_table_of_millions_of_rows_is_refused_before_it_is_split(tmp_path):
    (tmp_path / "t.csv").write_text("x_um,y_um\n" + "1,2\n" * 1_000_000)
    with pytest.raises(InputError, match="limited to 50,000 cilia"):
        read_tissue(tmp_path / "t.csv")


@settings(max_examples=300)
@given(
    damage=DAMAGE, name=st.sampled_from(["tissue_right", "trackmate", "cellprofiler", "labels", "two_images", "book"])
)
def test_a_damaged_table_gives_a_tissue_or_an_input_error(tmp_path_factory, damage, name):
    folder = tmp_path_factory.mktemp("fuzz")
    if name == "book":
        path = folder / "t.xlsx"
        with zipfile.ZipFile(workbook(folder / "whole.xlsx")) as whole, zipfile.ZipFile(path, "w") as broken:
            for member in whole.namelist():
                content = whole.read(member)
                broken.writestr(
                    member, damaged(folder / "xml", content, damage).read_bytes() if "sheet1" in member else content
                )
    else:
        path = damaged(folder / "t.csv", (TABLES / f"{name}.csv").read_bytes(), damage)
    options = (
        {"um_per_unit": 1, "columns": {"Area*": "stroke"}, "stroke_towards_deg": 0} if name == "cellprofiler" else {}
    )
    with suppress(InputError), warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        assert np.isfinite(read_tissue(path, **options).positions).all()


PIXELS, MICRONS, AXES = {"um_per_unit": 0.25}, {"um_per_unit": 1}, {"stroke_towards_deg": 45}


@pytest.mark.parametrize(
    ("name", "answers", "has_strokes"),
    [
        ("matlab_centroids.csv", PIXELS, False),
        ("matlab_regionprops.csv", PIXELS | AXES | {"columns": {"Orientation": "stroke"}}, True),
        ("r_roundtrip_cellprofiler.csv", PIXELS, False),
        ("imaris.csv", {}, False),
        ("napari_shapes_lines.csv", PIXELS, True),
        ("morpholibj.csv", MICRONS | AXES | {"columns": {"Ellipse.Orientation": "stroke"}}, True),
        ("r_subset_table.txt", {}, True),
        ("cell_named_se.csv", {}, False),
    ],
)
def test_matlab_r_imaris_napari_and_morpholibj_give_the_right_tissue(name, answers, has_strokes):
    right, tissue = pd.read_csv(TABLES / "tissue_right_2.csv"), answered(TABLES / name, **answers)
    assert tissue.positions == pytest.approx(right[["x_um", "y_um"]].to_numpy())
    assert tissue.stroke_deg == pytest.approx(right["stroke_deg"].to_numpy() if has_strokes else 90, abs=0.1)


def test_a_tools_angle_keeps_its_meaning_if_the_user_names_x_and_y():
    columns = {"Centroid_1": "x", "Centroid_2": "y", "Orientation": "stroke"}
    tissue = read_tissue(TABLES / "matlab_regionprops.csv", columns=columns, y_axis="down", **PIXELS, **AXES)
    assert tissue.stroke_deg == pytest.approx([20, 30, 35, 45, 50, 60])


@pytest.mark.parametrize(
    ("header", "row", "answers"),
    [
        ("centroid_1,centroid_2", lambda n, x, y, _: (x, y), {"columns": {"centroid_1": "x", "centroid_2": "y"}}),
        ("Position X,Position Y,ID", lambda n, x, y, _: (x, y, n), {}),
        ("X,Y,Base_X,Base_Y", lambda n, x, y, _: (n, 2 * n, x, y), {"columns": {"Base_X": "x", "Base_Y": "y"}}),
        ("x,y,Unit", lambda n, x, y, _: (x, y, "µm"), {}),
        ("object,x,y", lambda n, x, y, _: (n // 2, x, y), {"columns": {"object": "cell"}}),
    ],
)
def test_a_mere_resemblance_two_candidates_and_an_unknown_shape_are_asked_about(tmp_path, header, row, answers):
    tissue = answered(table(tmp_path, header, row), y_axis="down", **MICRONS, **answers)
    assert tissue.positions == pytest.approx(BASES)


def test_a_column_of_units_is_not_overruled_and_polygons_are_no_cilia(tmp_path):
    with pytest.raises(InputError, match="scale them twice"):
        read_tissue(TABLES / "imaris.csv", **PIXELS)
    with pytest.raises(InputError, match=r"'Unit' says nm.*um_per_unit to 0\.001"):
        read_tissue(table(tmp_path, "x,y,Unit", lambda n, x, y, _: (x, y, "nm")), y_axis="down", **MICRONS)
    (tmp_path / "p.csv").write_text((TABLES / "napari_shapes_lines.csv").read_text().replace("line", "polygon"))
    with pytest.raises(InputError, match=r"polygon.*several rows"):
        read_tissue(tmp_path / "p.csv", **PIXELS)


def test_a_row_named_se_is_left_out_if_it_holds_the_standard_error(tmp_path):
    x, y = BASES.std(axis=0, ddof=1) / 6**0.5
    path = table(tmp_path, "cell,x_um,y_um", lambda n, x, y, _: (f"c{n}", x, -y), after=f"\nSE,{x:.2f},{y:.2f}")
    assert read_tissue(path).positions == pytest.approx(BASES)
