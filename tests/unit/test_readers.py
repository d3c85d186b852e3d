import shutil
import zipfile
from contextlib import suppress

import numpy as np
import pytest
import roifile
from helpers import DAMAGE, damaged
from hypothesis import given, settings
from hypothesis import strategies as st

from metachron import InputError, read_beat, read_friction, read_traces, write_friction
from metachron.beat.sources import BUNDLED
from metachron.files.stored import atomic
from metachron.files.text import MAX_FILE_BYTES
from metachron.pipeline.loading import load_config, read_config

LINES = {
    frame: np.array([[0, 0], [0.5 * frame, 2.25], [frame, 4.5], [1.5 * frame, 6]])[: 3 + frame % 2]
    for frame in (1, 2, 4)
}
ROWS = [[str(frame), str(x), str(y)] for frame, line in LINES.items() for x, y in line]
CLEAN = "frame,x,y\n" + "".join(",".join(row) + "\n" for row in ROWS)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def assert_clean(traces):
    assert list(traces.frames) == list(LINES)
    for found, expected in zip(traces.side, LINES.values(), strict=True):
        np.testing.assert_array_equal(found, expected)


@settings(max_examples=200)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    marks=st.sampled_from(
        [(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("  ", "."), (" ", ",")]
    ),
    header=st.sampled_from([["frame", "x", "y"], ["Frame", "X", "Y"], [" FRAME", '"x"', "y "]]),
    title=st.sampled_from([[], ["Cilium 3, traced at 5 µm; draft"], ["# comment", ""]]),
    blank=st.integers(0, len(ROWS)),
)
def test_a_table_reads_the_same_however_it_was_saved(scratch, encoding, newline, marks, header, title, blank):
    rows = [marks[0].join(cell.replace(".", marks[1]) for cell in row) for row in ROWS]
    rows.insert(blank, marks[0] * 2)
    (scratch / "t.csv").write_bytes(newline.join([*title, marks[0].join(header), *rows]).encode(encoding))
    assert_clean(read_traces(scratch / "t.csv"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (CLEAN.replace("\n2,", "\n#DIV/0!,", 1), "line 6: frame should be a finite number"),
        (CLEAN.replace("2.25", "two", 1), "line 3: y should be a finite number"),
        (CLEAN.replace("2.25", "1e999", 1), "line 3"),
        (CLEAN.replace("\n2,", "\n,", 1), "line 6: frame .* an empty cell"),
        (CLEAN.replace(".", ","), "decimal commas"),
        (CLEAN.replace("frame", "picture"), "names the columns frame, x, y"),
        (CLEAN.split("\n", 1)[1], r"beat\.columns"),
        (CLEAN + "7,1,1\n8,1,1\n9,1,1\n10,1,1\n", "4 of 7 frames cannot be used; frame 7 has under three points"),
        ("PK\x03\x04\x00\x00 workbook", "binary"),
    ],
)
def test_a_faulty_table_is_refused_by_name_and_cause(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=rf"bad\.csv.*{message}"):
        read_traces(tmp_path / "bad.csv")


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        read_traces(tmp_path / "huge.csv")


def test_a_bare_table_is_read_by_the_given_column_names(tmp_path):
    (tmp_path / "bare.csv").write_text("".join(f"{y},{frame},{x}\n" for frame, x, y in ROWS))
    assert_clean(read_traces(tmp_path / "bare.csv", columns=["y", "frame", "x"]))


def test_webplotdigitizer_datasets_of_unequal_length(tmp_path):
    rows = [[f"{line[n, 0]},{line[n, 1]}" if n < len(line) else "," for line in LINES.values()] for n in range(4)]
    text = "Frame 1,,Frame 2,,Frame 4,\nX,Y,X,Y,X,Y\n" + "\n".join(",".join(row) for row in rows)
    (tmp_path / "wpd.csv").write_text(text)
    assert_clean(read_traces(tmp_path / "wpd.csv"))
    assert len(read_traces(tmp_path / "wpd.csv", top_path=tmp_path / "wpd.csv").top) == 3


def roi_set(path, by_position):
    with zipfile.ZipFile(path, "w") as archive:
        for frame, line in LINES.items():
            roi = roifile.ImagejRoi.frompoints(line, name=f"000{frame}-0012-0034" if by_position else f"side {frame}")
            roi.roitype, roi.position = roifile.ROI_TYPE.POLYLINE, frame * by_position
            archive.writestr(f"{roi.name}.roi", roi.tobytes())
    return path


@pytest.mark.parametrize("by_position", [True, False])
def test_imagej_roi_sets_have_their_y_axis_down(tmp_path, by_position):
    traces = read_traces(roi_set(tmp_path / "RoiSet.zip", by_position))
    assert_clean(traces)
    assert traces.y_down


@settings(max_examples=60)
@given(damage=DAMAGE)
def test_damaged_files_give_finite_values_or_an_input_error(scratch, stored, damage):
    with suppress(InputError):
        assert np.isfinite(np.vstack(read_traces(damaged(scratch / "t.csv", CLEAN.encode(), damage)).side)).all()
    with suppress(InputError):
        rois = roi_set(scratch / "r.zip", True).read_bytes()
        assert np.isfinite(np.vstack(read_traces(damaged(scratch / "r.zip", rois, damage)).side)).all()
    for original in BUNDLED.values():
        with suppress(InputError):
            assert np.isfinite(
                read_beat(damaged(scratch / original.name, original.read_bytes(), damage)).coefficients
            ).all()
    with suppress(InputError):
        shutil.copytree(stored / "friction", scratch / "friction", dirs_exist_ok=True)
        damaged(scratch / "friction" / "pairs.csv", (stored / "friction" / "pairs.csv").read_bytes(), damage)
        assert np.isfinite(read_friction(scratch / "friction").pairs).all()
    with suppress(InputError):
        text = b"run: a\nlattice:\n  size: [8, 8]\n  spacing_um: 1.5e1\ndisorder:\n  spreads: [1e-3]\n"
        assert np.isfinite(load_config(read_config(damaged(scratch / "c.yaml", text, damage))).lattice.spacing_um)


def test_a_stored_table_of_format_1_opens_whole_and_writes_back(table, tmp_path):
    assert table.pairs.shape == (4, 9, 9)
    assert table.paper_beat
    write_friction(table, tmp_path)
    again = read_friction(tmp_path)
    for name in ("own", "offsets_um", "pairs", "own_flux", "pair_flux"):
        np.testing.assert_array_equal(getattr(again, name), getattr(table, name))


def test_a_table_that_lost_a_row_is_refused(table, tmp_path):
    write_friction(table, tmp_path)
    (tmp_path / "pairs.csv").write_text("\n".join((tmp_path / "pairs.csv").read_text().split("\n")[:-2]))
    with pytest.raises(InputError, match="323 rows"):
        read_friction(tmp_path)


def test_a_write_that_fails_leaves_the_old_file(tmp_path):
    (tmp_path / "result.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(tmp_path / "result.csv") as scratch:
        scratch.write_text("half of the n")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
