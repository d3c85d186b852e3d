"""A video gives the same frames however it was saved, or a message that names the cause."""

import warnings
from contextlib import suppress

import av
import h5py
import numpy as np
import pytest
import tifffile
from films import recorded, texture, wave
from helpers import DAMAGE, damaged
from hypothesis import given
from PIL import Image
from scipy.io import savemat

from metachron import InputError, read_video

FRAMES = recorded(texture((16, 24)) + wave(count=40, shape=(16, 24)))
SCALES = {"fps": 108, "um_per_pixel": 0.5}


def _tiff(frames=FRAMES, **options):
    def save(folder):
        tifffile.imwrite(folder / "v.tif", frames, **options)
        return folder / "v.tif"

    return save


def _appended(folder):
    with tifffile.TiffWriter(folder / "v.tif") as file:
        for frame in FRAMES:
            file.write(frame)
    return folder / "v.tif"


def _folder(folder, suffix="png"):
    for number, frame in enumerate(FRAMES, 1):
        Image.fromarray(frame).save(folder / f"well 3 frame{number}.{suffix}")
    (folder / f"._frame1.{suffix}").write_text("left by macOS")
    (folder / "notes.txt").write_text("108 fps")
    return folder


def _movie(folder, name="v.avi", codec="ffv1", layout="gray"):
    with av.open(folder / name, "w") as file:
        stream = file.add_stream(codec, rate=25, width=24, height=16, pix_fmt=layout)
        for frame in [*(av.VideoFrame.from_ndarray(frame, "gray") for frame in FRAMES), None]:
            file.mux(stream.encode(frame))
    return folder / name


def _matlab(folder):
    savemat(folder / "v.mat", {"rec": {"data": np.moveaxis(FRAMES, 0, -1), "Fs": 108}, "um_per_pixel": 0.5})
    return folder / "v.mat"


def _matlab_73(folder):
    with h5py.File(folder / "v.mat", "w", userblock_size=512) as file:
        file.create_dataset("data", data=np.moveaxis(FRAMES, 0, -1).T, compression="gzip")
    return folder / "v.mat"


IMAGEJ = {"imagej": True, "resolution": (2, 2)}
IMAGEJ["metadata"] = {"axes": "TYX", "finterval": 1 / 108, "unit": "micron", "fps": 7}
OME = {"axes": "TYX", "TimeIncrement": 1000 / 108, "TimeIncrementUnit": "ms"}
OME |= {"PhysicalSizeX": 500, "PhysicalSizeXUnit": "nm"}
SAVED = {
    "plain": _tiff(),
    "lzw": _tiff(compression="lzw"),
    "16 bit, big-endian": _tiff(FRAMES.astype(np.uint16), byteorder=">"),
    "imagej": _tiff(**IMAGEJ),
    "imagej, one page listed": _tiff(**IMAGEJ, truncate=True),
    "imagej, saved as channels": _tiff(imagej=True),
    "ome": _tiff(ome=True, metadata=OME, compression="zlib"),
    "appended": _appended,
    "pngs": _folder,
    "tiffs": lambda folder: _folder(folder, "TIF"),
    "avi": _movie,
    "mat": _matlab,
    "mat 7.3": _matlab_73,
}


def frames_of(path, **options):
    return np.array(list(read_video(path, **SCALES | options).frames()))


@pytest.mark.parametrize("kind", SAVED)
def test_every_format_gives_the_same_frames(tmp_path, kind):
    np.testing.assert_array_equal(frames_of(SAVED[kind](tmp_path)), FRAMES)


@pytest.mark.parametrize("kind", ["imagej", "ome", "mat"])
def test_the_files_own_scales_are_taken_said_and_can_be_overridden(tmp_path, kind):
    path = SAVED[kind](tmp_path)
    video = read_video(path)
    assert (video.fps, video.um_per_pixel) == pytest.approx((108, 0.5))
    assert "108 frames a second, from the file" in str(video.account)
    assert "200 frames a second, as given (the file says 108)" in str(read_video(path, fps=200).account)


def test_missing_scales_are_asked_for_and_a_movies_rate_is_doubted(tmp_path):
    with pytest.raises(InputError, match=r"video\.fps.*video\.um_per_pixel"):
        read_video(_tiff(resolution=(72, 72))(tmp_path))
    with pytest.warns(UserWarning, match="25 frames a second.*playback"):
        video = read_video(_movie(tmp_path, "v.mp4", "libx264", "yuv420p"), um_per_pixel=1)
    assert np.corrcoef(np.ravel(list(video.frames())), FRAMES.ravel())[0, 1] > 0.9


def test_colours_are_summed_and_channels_are_asked_for(tmp_path):
    np.testing.assert_array_equal(frames_of(_tiff(np.stack([FRAMES] * 3, -1))(tmp_path)), 3 * FRAMES.astype(int))
    path = _tiff(np.stack([0 * FRAMES, FRAMES], 1), imagej=True, metadata={"axes": "TCYX"})(tmp_path)
    with pytest.raises(InputError, match=r"2 channels. Set video\.channel"):
        frames_of(path)
    np.testing.assert_array_equal(frames_of(path, channel=2), FRAMES)


@pytest.mark.parametrize("kind", [kind for kind in SAVED if kind not in ("pngs", "tiffs")])
def test_a_truncated_file_is_refused(tmp_path, kind):
    path = SAVED[kind](tmp_path)
    path.write_bytes(path.read_bytes()[: int(0.88 * path.stat().st_size)][: int(0.95 * FRAMES.nbytes)])
    with pytest.raises(InputError, match="truncated"):
        frames_of(path)


def test_a_gap_among_the_frames_and_a_second_channel_in_a_folder_are_refused(tmp_path):
    (_folder(tmp_path) / "well 3 frame17.png").rename(tmp_path / "well 3 frame41.png")
    with pytest.raises(InputError, match=r"missing after well 3 frame16\.png"):
        frames_of(tmp_path)
    Image.fromarray(FRAMES[0]).save(tmp_path / "well 4 frame1.png")
    with pytest.raises(InputError, match="two numbers vary"):
        frames_of(tmp_path)


@pytest.mark.parametrize("fault", [TypeError, ValueError, IndexError])
@pytest.mark.parametrize(
    "kind, place",
    [
        ("avi", "av.open"),
        ("ome", "metachron.video.formats.tiff.pixel_size"),
        ("mat", "metachron.video.formats.matlab.loadmat"),
    ],
)
def test_a_fault_of_the_program_is_not_blamed_on_the_file(tmp_path, monkeypatch, kind, place, fault):
    def fail(*_, **__):
        raise fault("a bug")

    path = SAVED[kind](tmp_path)
    monkeypatch.setattr(place, fail)
    with pytest.raises(fault, match="fault of Metachron or of a library") as caught:
        frames_of(path)
    assert not isinstance(caught.value, InputError)


def test_a_call_that_no_longer_fits_a_library_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr("metachron.video.formats.movie._LENIENT", {"an_argument_that_was_dropped": True})
    with pytest.raises(TypeError, match="an_argument_that_was_dropped"):
        frames_of(_movie(tmp_path))


@pytest.mark.parametrize("kind", ["lzw", "imagej", "ome", "avi"])
@given(DAMAGE)
def test_a_damaged_video_gives_frames_or_an_input_error(tmp_path_factory, kind, damage):
    path = SAVED[kind](tmp_path_factory.mktemp("video"))
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        assert frames_of(damaged(path, path.read_bytes(), damage)).ndim == 3
