"""Time and geometry come from the file, in every format."""

import struct
import sys
import warnings
from fractions import Fraction
from types import SimpleNamespace

import av
import h5py
import numpy as np
import pytest
import tifffile
from films import recorded, texture, wave
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageOps
from scipy.io import savemat

from metachron import InputError, measure_video, read_video
from metachron.video.timing import timing_of

FRAMES = recorded(texture((32, 48)) + wave(20, 8, count=120, shape=(32, 48), fps=200))
SCALES = {"fps": 200, "um_per_pixel": 0.5}
KEPT = np.flatnonzero(np.arange(120) % 6 != 4)


def frames_of(path, **options):
    return np.array(list(read_video(path, **SCALES | options).frames()))


def assert_the_wave(video):
    found = measure_video(video).summary
    assert [found[name] for name in ("frequency_hz", "wavelength_um", "direction_deg")] == pytest.approx(
        [20, 8, 30], 0.02
    )


def movie(path, frames=FRAMES, codec="ffv1", layout="gray", ticks=None, options=None, prepare=None, given="gray"):
    with av.open(path, "w", options=options) as file:
        stream = file.add_stream(codec, rate=200, width=frames.shape[2], height=frames.shape[1], pix_fmt=layout)
        if prepare:
            prepare(stream)
        for tick, picture in zip(range(len(frames)) if ticks is None else ticks, frames, strict=True):
            frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(picture), given)
            frame.pts, frame.time_base = int(tick), Fraction(1, 200)
            file.mux(stream.encode(frame))
        file.mux(stream.encode(None))
    return path


def ome(path, frames, milliseconds, **notes):
    planes = {"DeltaT": list(map(float, milliseconds)), "DeltaTUnit": ["ms"] * len(milliseconds)}
    notes = {"axes": "TYX", "PhysicalSizeX": 0.5, "PhysicalSizeY": 0.5, "Plane": planes} | notes
    tifffile.imwrite(path, frames, ome=True, metadata=notes)
    return path


@given(st.floats(20, 480), st.floats(0, 0.3), st.integers(0, 99))
def test_stamps_that_are_rounded_to_milliseconds_give_the_rate_and_the_dropped_frames(fps, share, seed):
    ticks = np.flatnonzero((np.random.default_rng(seed).random(300) >= share) | (np.arange(300) == 0))
    timing = timing_of(np.round(7 + ticks / min(fps, 240 if share else 480), 3))
    assert timing.fps == pytest.approx(min(fps, 240 if share else 480), rel=1e-3)
    assert timing.dropped == ticks[-1] + 1 - len(ticks)


def test_jitter_in_the_stamps_is_no_dropped_frame_and_a_change_of_rate_is_followed():
    jittery = timing_of(np.sort(np.arange(300) + np.random.default_rng(0).uniform(-0.4, 0.4, 300)) / 200)
    assert jittery.ticks is None and jittery.fps == pytest.approx(200, rel=1e-3)
    stamps = np.cumsum(np.where(np.arange(300) < 200, 5e-3, 6.5e-3))
    changing = timing_of(stamps)
    np.testing.assert_allclose(changing.ticks / changing.fps, stamps - stamps[0])
    assert timing_of(np.zeros(300)) is None


def test_time_stamps_count_and_not_the_interval_that_was_asked_for(tmp_path):
    video = read_video(ome(tmp_path / "v.ome.tif", FRAMES, 5 * np.arange(120), TimeIncrement=0.002))
    assert video.fps == pytest.approx(200) and "not the 500 frames a second" in str(video.account)
    with pytest.raises(InputError, match="pause after frame 60"):
        read_video(ome(tmp_path / "v.ome.tif", FRAMES, 5 * np.arange(120) + 9000 * (np.arange(120) >= 60)))


@pytest.mark.parametrize("name", ["v.ome.tif", "v.mkv", "v.avi", "v.mp4"])
def test_dropped_frames_do_not_speed_up_the_beat(tmp_path, name):
    if name == "v.ome.tif":
        video = read_video(ome(tmp_path / name, FRAMES[KEPT], 5 * KEPT))
    else:
        codec = {"codec": "libx264", "layout": "yuv420p"} if name == "v.mp4" else {}
        video = read_video(movie(tmp_path / name, FRAMES[KEPT], ticks=KEPT, **codec), **SCALES)
    assert "20 frames were dropped" in str(video.account)
    assert_the_wave(video)


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (np.sort([*range(120), *range(0, 120, 5)]), "left out"),
        (np.arange(120) - (np.arange(120) % 6 == 4), "lost frames"),
    ],
)
def test_a_copy_is_noticed_whether_it_was_put_in_or_stands_for_a_lost_frame(tmp_path, order, message):
    np.save(tmp_path / "v.npy", FRAMES[order])
    with pytest.warns(UserWarning, match=message):
        assert_the_wave(read_video(tmp_path / "v.npy", **SCALES))


def pictures(folder, names):
    for name, frame in zip(names, FRAMES, strict=False):
        Image.fromarray(frame).save(folder / f"{name}.png")
    return folder


@pytest.mark.parametrize(
    ("names", "options"),
    [
        ([f"shot_{n:04}" for n in range(-25, 15)], {}),
        ([f"shot-{n}" for n in range(40)], {}),
        ([f"shot-{n}" for n in range(1, 41)], {"hyphen": "separator"}),
        ([f"shot{n}" for n in range(-40, 0)], {"hyphen": "minus"}),
        ([f"cam_{120459900 + 5 * n + 40_000 * (n >= 20)}_{n:04}" for n in range(40)], {}),
        ([f"{n:03}_12h{(58 + n // 10) // 60}m{(58 + n // 10) % 60}s" for n in range(40)], {}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_frames_are_ordered_by_their_signed_counter(tmp_path, names, options):
    np.testing.assert_array_equal(frames_of(pictures(tmp_path, names), **options), FRAMES[:40])


def test_a_hyphen_that_could_be_a_minus_is_asked_about(tmp_path):
    with pytest.warns(UserWarning, match="taken for a separator.*video.hyphen"):
        np.testing.assert_array_equal(frames_of(pictures(tmp_path, [f"a-{n}" for n in range(1, 41)])), FRAMES[:40])


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_tiff_is_turned_as_pillow_turns_it(tmp_path, orientation):
    tifffile.imwrite(tmp_path / "v.tif", FRAMES, extratags=[(274, "H", 1, orientation, False)])
    first = Image.fromarray(FRAMES[0])
    first.getexif()[274] = orientation
    np.testing.assert_array_equal(frames_of(tmp_path / "v.tif")[0], ImageOps.exif_transpose(first))


@pytest.mark.parametrize("quarters", range(4))
def test_a_movie_is_turned_as_ffmpeg_says(tmp_path, quarters):
    path = movie(tmp_path / "v.mov", codec="png")
    cos, sin = [(1, 0), (0, 1), (-1, 0), (0, -1)][quarters]
    content, identity = path.read_bytes(), struct.pack(">9i", 65536, 0, 0, 0, 65536, 0, 0, 0, 2**30)
    turned = struct.pack(">9i", 65536 * cos, 65536 * sin, 0, -65536 * sin, 65536 * cos, 0, 0, 0, 2**30)
    path.write_bytes(turned.join(content.rsplit(identity, 1)))
    with av.open(path) as file:
        anticlockwise = next(file.decode(video=0)).rotation // 90
    assert anticlockwise % 4 == -quarters % 4
    np.testing.assert_array_equal(frames_of(path)[0], np.rot90(FRAMES[0], anticlockwise))


@pytest.mark.filterwarnings("ignore:.*(are copies of the one before|exactly 1 µm)")
def test_pixels_that_are_not_square_are_made_so(tmp_path):
    def wide(stream):
        stream.codec_context.sample_aspect_ratio = Fraction(2)

    assert_the_wave(
        read_video(movie(tmp_path / "v.mp4", FRAMES[..., ::2], "libx264", "yuv420p", prepare=wide), **SCALES)
    )
    path = ome(tmp_path / "v.ome.tif", FRAMES[..., ::2], 5 * np.arange(120), PhysicalSizeX=1)
    assert_the_wave(read_video(path))
    with pytest.warns(UserWarning, match="makes them square"):
        assert read_video(path, um_per_pixel=1).shape == (32, 24)


def test_a_tiffs_resolution_counts_with_its_unit_and_one_micron_is_doubted(tmp_path):
    tifffile.imwrite(path := tmp_path / "v.tif", FRAMES, resolution=(20_000, 20_000), resolutionunit="centimeter")
    assert read_video(path, fps=200).um_per_pixel == pytest.approx(0.5)
    tifffile.imwrite(path, FRAMES, imagej=True, metadata={"axes": "TYX", "unit": "um"})
    with pytest.warns(UserWarning, match="never calibrated. Set video.um_per_pixel"):
        read_video(path, fps=200)


def test_a_palette_is_looked_up_and_a_stack_may_have_time_last(tmp_path):
    shuffled = np.random.default_rng(0).permutation(256).astype(np.uint8)
    palette = np.tile(np.argsort(shuffled).astype(np.uint16), (3, 1)) * 256
    tifffile.imwrite(path := tmp_path / "v.tif", shuffled[FRAMES], photometric="palette", colormap=palette)
    np.testing.assert_array_equal(frames_of(path), 3 * 256 * FRAMES.astype(int))
    tifffile.imwrite(path, np.moveaxis(FRAMES, 0, -1), metadata={"axes": "YXT"}, photometric="minisblack")
    np.testing.assert_array_equal(frames_of(path), FRAMES)


def test_a_recording_that_was_stopped_early_is_read_as_far_as_it_goes(tmp_path):
    path = ome(tmp_path / "v.ome.tif", FRAMES, 5 * np.arange(120))
    tifffile.tiffcomment(path, tifffile.tiffcomment(path).replace('SizeT="120"', 'SizeT="200"').encode())
    with pytest.warns(UserWarning, match="120 of the 200 frames"):
        np.testing.assert_array_equal(frames_of(path), FRAMES)


def test_a_series_or_a_position_can_be_chosen(tmp_path):
    with tifffile.TiffWriter(path := tmp_path / "v.ome.tif", ome=True) as file:
        for frames, size in ((FRAMES[:40, :16], 2), (FRAMES, 0.5)):
            file.write(frames, metadata={"axes": "TYX", "PhysicalSizeX": size})
    assert_the_wave(read_video(path, fps=200, series=2))
    with pytest.warns(UserWarning, match="Set video.series"):
        assert read_video(path, fps=200).count == 40
    tifffile.imwrite(path := tmp_path / "p.tif", np.stack([0 * FRAMES, FRAMES], 1), metadata={"axes": "TRYX"})
    with pytest.raises(InputError, match=r"2 series or positions. Set video\.series"):
        frames_of(path)
    np.testing.assert_array_equal(frames_of(path, series=2), FRAMES)


def test_an_arrays_time_axis_is_found_or_asked_for(tmp_path):
    savemat(path := tmp_path / "v.mat", {"data": FRAMES, "notes": np.array(["a", [1, 2]], object), "mask": FRAMES > 9})
    with pytest.warns(UserWarning, match="axes tyx"):
        np.testing.assert_array_equal(frames_of(path), FRAMES)
    savemat(path, {"data": (noise := recorded(np.full((100, 40, 40), 99.0)))})
    with pytest.raises(InputError, match=r"Set video\.axes"):
        frames_of(path)
    np.testing.assert_array_equal(frames_of(path, axes="txy"), noise.swapaxes(1, 2))
    with h5py.File(path, "w") as file:  # not by MATLAB, so its axes are not reversed
        file["data"] = FRAMES
    np.testing.assert_array_equal(frames_of(path), FRAMES)


def test_two_rates_are_asked_about(tmp_path):
    savemat(path := tmp_path / "v.mat", {"data": np.moveaxis(FRAMES, 0, -1), "fps": 200, "avi": {"FrameRate": 30}})
    with pytest.raises(InputError, match=r"'fps' is 200 and 'avi.FrameRate' is 30. Set video\.fps"):
        read_video(path, um_per_pixel=1)
    assert read_video(path, **SCALES).fps == 200


MOVIES = {
    "v.mkv": {},
    "v.avi": {},
    "v.webm": {"codec": "libvpx-vp9", "layout": "yuv420p"},
    "fragmented.mp4": {"codec": "libx264", "layout": "yuv420p", "options": {"frag_duration": "100000"}},
    "fast_start.mp4": {"codec": "libx264", "layout": "yuv420p", "options": {"movflags": "faststart"}},
    "v.gif": {"codec": "gif", "layout": "gray"},
}


@pytest.mark.parametrize("name", MOVIES)
def test_a_movie_has_all_its_frames_and_is_refused_if_it_is_cut_anywhere(tmp_path, name):
    path = movie(tmp_path / name, **MOVIES[name], ticks=np.arange(120) * (4 if name == "v.gif" else 1))
    assert np.corrcoef(frames_of(path).ravel(), FRAMES.ravel())[0, 1] > 0.95
    whole = path.read_bytes()
    for share in (0.5, 0.77, 0.9):
        path.write_bytes(whole[: int(share * len(whole))])
        with pytest.raises(InputError, match="truncated"):
            frames_of(path)


def test_no_colour_and_no_bit_of_a_movie_is_lost_and_its_tags_may_be_latin_1(tmp_path):
    blue = np.stack([0 * FRAMES, 0 * FRAMES, FRAMES], axis=-1)
    assert frames_of(movie(tmp_path / "a.mkv", blue, layout="yuv444p", given="rgb24")).std() > 0.9 * FRAMES.std()
    deep = movie(tmp_path / "b.mkv", blue.astype(np.uint16), layout="gbrp16le", given="rgb48le")
    np.testing.assert_array_equal(frames_of(deep), FRAMES)
    path = movie(tmp_path / "c.avi", prepare=lambda stream: stream.container.metadata.update(comment="5 um cilia"))
    path.write_bytes(path.read_bytes().replace(b"5 um cilia", b"5 \xb5m cilia"))
    np.testing.assert_array_equal(frames_of(path), FRAMES)


def lsm(path, channels, scan_type=3, um=(0.5, 0.5, 2.0)):
    """Each picture is followed by its thumbnail. The camera was asked for 500 frames a second, and gave 200."""
    count, rows, columns = channels[0].shape
    info = np.zeros((), tifffile.TIFF.CZ_LSMINFO)
    stated = {"MagicNumber": 67127628, "StructureSize": info.nbytes, "ScanType": scan_type, "TimeIntervall": 0.002}
    stated |= {"DimensionX": columns, "DimensionChannels": len(channels), "DimensionTime": count}
    stated |= {"DimensionY": rows, "DimensionZ": 1} if scan_type != 4 else {"DimensionY": 1, "DimensionZ": rows}
    for name, value in (
        stated | {f"VoxelSize{axis}": 1e-6 * size for axis, size in zip("XYZ", um, strict=True)}
    ).items():
        info[name] = value
    look = {"planarconfig": "separate", "photometric": "minisblack"} if channels[1:] else {}
    for _ in range(2):  # the stamps go at the end of the file, whose place is known the second time
        with tifffile.TiffWriter(path) as file:
            for number, picture in enumerate(np.stack(channels, axis=1)):
                tags = [] if number else [(34412, "B", info.nbytes, info.tobytes(), False)]
                file.write(picture.squeeze(), metadata=None, extratags=tags, **look)
                file.write(np.zeros((3, 8, 8), np.uint8), metadata=None, subfiletype=1, photometric="rgb")
        info["OffsetTimeStamps"] = path.stat().st_size
    stamps = struct.pack(f"<ii{count}d", 8 + 8 * count, count, *(7000 + np.arange(count) / 200))
    # Against the standard, Zeiss keeps the bit depths of two channels outside their tag.
    depths, tag = struct.pack("<2H", 8, 8), struct.pack("<HHI", 258, 3, 2)
    elsewhere = struct.pack("<I", path.stat().st_size + len(stamps))
    path.write_bytes(path.read_bytes().replace(tag + depths, tag + elsewhere) + stamps + depths)
    return path


@pytest.mark.parametrize("scan", [{"scan_type": 3}, {"scan_type": 6}, {"scan_type": 4, "um": (0.5, 3, 0.5)}])
def test_an_lsm_file_gives_its_stamps_and_its_pixels_and_no_thumbnail(tmp_path, scan):
    video = read_video(lsm(tmp_path / "v.lsm", [FRAMES], **scan))
    assert (video.fps, video.um_per_pixel) == pytest.approx((200, 0.5))
    np.testing.assert_array_equal(list(video.frames()), FRAMES)


@pytest.mark.parametrize("count", [2, 3])
def test_the_channels_of_an_lsm_file_are_asked_about_and_not_taken_for_colours(tmp_path, count):
    path = lsm(tmp_path / "v.lsm", [0 * FRAMES] * (count - 1) + [FRAMES])
    with pytest.raises(InputError, match=f"it has {count} channels"):
        read_video(path)
    np.testing.assert_array_equal(frames_of(path, channel=count), FRAMES)


def test_a_tiffs_second_grey_sample_is_a_channel_unless_it_is_the_opacity(tmp_path):
    both, path = np.stack([FRAMES, 255 - FRAMES], axis=-1), tmp_path / "v.tif"
    tifffile.imwrite(path, both, photometric="minisblack", planarconfig="contig", extrasamples=["unspecified"])
    with pytest.raises(InputError, match="it has 2 channels"):
        frames_of(path)
    tifffile.imwrite(path, both, photometric="minisblack", planarconfig="contig", extrasamples=["unassalpha"])
    np.testing.assert_array_equal(frames_of(path), FRAMES)


def test_a_zeiss_file_that_their_library_wrote_is_read(tmp_path):
    czi = pytest.importorskip("pylibCZIrw.czi")
    with czi.create_czi(str(path := tmp_path / "v.czi")) as file:
        for time, frame in enumerate(FRAMES):
            for channel in (0, 1):
                file.write(channel * frame[..., None], plane={"T": time, "C": channel, "Z": 0})
        file.write_metadata(scale_x=5e-7, scale_y=5e-7)
    np.testing.assert_array_equal(frames_of(path, channel=2), FRAMES)
    assert read_video(path, fps=200, channel=2).um_per_pixel == pytest.approx(0.5)
    path.write_bytes(path.read_bytes()[:200_000])
    with pytest.raises(InputError, match="truncated"):
        frames_of(path, channel=2)


def test_a_leica_file_in_the_layout_that_liffile_reads_gives_its_scales_and_stamps(tmp_path):
    pytest.importorskip("liffile")
    frames, start = FRAMES[KEPT], 132 * 10**15
    axes = [(1, 48, 47 * 5e-7, "m", 1), (2, 32, 31 * 5e-7, "m", 48), (4, 100, 0.595, "s", 48 * 32)]
    text = (
        '<LMSDataContainerHeader Version="2"><Element Name="project"><Children><Element Name="film"><Data><Image>'
        '<ImageDescription><Channels><ChannelDescription DataType="0" ChannelTag="0" Resolution="8" Min="0" Max="255" '
        'NameOfMeasuredQuantity="" Unit="" LUTName="Gray" IsLUTInverted="0" BytesInc="0" BitInc="0"/></Channels>'
        "<Dimensions>"
        + "".join(
            f'<DimensionDescription DimID="{n}" NumberOfElements="{size}" Origin="0" Length="{length}" Unit="{unit}" '
            f'BytesInc="{step}" BitInc="0"/>'
            for n, size, length, unit, step in axes
        )
        + f"</Dimensions></ImageDescription><TimeStampList>{' '.join(f'{start + 50_000 * n:x}' for n in KEPT.tolist())}"
        f'</TimeStampList></Image></Data><Memory Size="{frames.size}" MemoryBlockID="block"/></Element></Children>'
        "</Element></LMSDataContainerHeader>"
    )
    header = struct.pack("<IIBI", 0x70, 2 * len(text) + 5, 0x2A, len(text)) + text.encode("utf-16-le")
    block = struct.pack("<IIBQBI", 0x70, 24, 0x2A, frames.size, 0x2A, 5) + "block".encode("utf-16-le")
    (path := tmp_path / "v.lif").write_bytes(header + block + frames.tobytes())
    assert_the_wave(read_video(path))
    path.write_bytes(path.read_bytes()[:-9000])
    with pytest.raises(InputError, match="truncated"):
        frames_of(path)


def test_a_nikon_file_is_read_through_a_stand_in_with_the_librarys_own_names(tmp_path, monkeypatch):
    nd2 = pytest.importorskip("nd2")

    class StandIn:
        is_legacy, loop_indices = False, tuple({"T": time, "P": at} for time in range(120) for at in (0, 1))
        sizes = property(lambda self: {"T": 120, "P": 2, "C": 2, "Y": 32, "X": 48})
        metadata = SimpleNamespace(channels=[SimpleNamespace(volume=SimpleNamespace(axesCalibrated=(True,) * 3))])

        def __init__(self, path): ...
        def __exit__(self, *_): ...
        def __enter__(self):
            return self

        def events(self):
            return [{"Time [s]": 1.0, "Events": "pause"}, *({"Index": n, "Time [s]": n / 400} for n in range(240))]

        def voxel_size(self):
            return SimpleNamespace(x=0.5, y=0.5, z=1)

        def read_frame(self, number):
            return np.stack([0 * FRAMES[0], FRAMES[number // 2] * (number % 2)])

    assert all(hasattr(nd2.ND2File, name) for name in vars(StandIn) if name[0] != "_")
    monkeypatch.setattr(nd2, "ND2File", StandIn)
    (path := tmp_path / "v.nd2").write_text("a stand-in")
    with warnings.catch_warnings(action="error"):
        assert_the_wave(read_video(path, series=2, channel=2))


def test_a_nikon_frame_that_the_library_cannot_find_is_refused(reference, monkeypatch):
    nd2 = pytest.importorskip("nd2")
    read = nd2.ND2File.read_frame
    monkeypatch.setattr(nd2.ND2File, "read_frame", lambda file, number: read(file, number) * (number != 7))
    with pytest.raises(InputError, match="frame 8 is missing"):
        frames_of(reference("microscopes/example-timelapse.nd2"))


@pytest.mark.parametrize(
    "name, options, count, shape, fps, um_per_pixel",
    [
        ("example-timelapse.nd2", {}, 53, (64, 64), 1.99936, 0.325),
        ("Airyscan.czi", {"channel": 2}, 3, (480, 480), 1 / 0.523, 0.0439294),
        ("xz-example.lif", {"channel": 1}, 20, (128, 128), 1 / 0.530, 0.14028),
    ],
)
def test_real_files_of_microscopes(reference, monkeypatch, name, options, count, shape, fps, um_per_pixel):
    monkeypatch.setattr("metachron.video.reading.MIN_FRAMES", 3)
    video = read_video(reference(f"microscopes/{name}"), **options)
    assert np.shape(list(video.frames())) == (count, *shape)
    assert (video.fps, video.um_per_pixel) == pytest.approx((fps, um_per_pixel), rel=1e-3)


@given(st.floats(505, 990), st.floats(0, 1), st.booleans())
def test_stamps_that_were_rounded_to_milliseconds_give_the_true_rate(fps, start, is_stated):
    timing = timing_of(np.round(start + np.arange(600) / fps, 3), fps if is_stated else None)
    assert timing.ticks is None and timing.fps == pytest.approx(fps, rel=1e-3)


@pytest.mark.parametrize("fps", [520, 600, 900, 1000])
def test_frames_that_were_dropped_among_such_stamps_keep_their_times(fps):
    kept = np.delete(np.arange(600), [50, 51, 200, 333, 470])
    timing = timing_of(np.round(kept / fps, 3), fps)
    assert timing.fps == pytest.approx(fps, rel=1e-3) and timing.ticks == pytest.approx(kept, abs=0.5)


def test_an_ome_tiff_without_its_metadata_and_one_that_was_never_calibrated(tmp_path):
    note = '<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><BinaryOnly/></OME>'
    tifffile.imwrite(path := tmp_path / "v.ome.tif", FRAMES, description=note, metadata=None, ome=False)
    with pytest.warns(UserWarning, match="companion"):
        np.testing.assert_array_equal(frames_of(path), FRAMES)
    tifffile.imwrite(path, FRAMES, metadata={"axes": "TYX", "PhysicalSizeX": 1, "PhysicalSizeY": 1})
    with pytest.warns(UserWarning, match="exactly 1 µm"):
        read_video(path, fps=200)


@pytest.mark.parametrize(("suffix", "library"), [("nd2", "nd2"), ("czi", "pylibCZIrw.czi"), ("lif", "liffile")])
def test_a_missing_library_is_named_with_its_extra(tmp_path, monkeypatch, suffix, library):
    monkeypatch.setitem(sys.modules, library, None)
    (path := tmp_path / f"v.{suffix}").write_text("never opened")
    with pytest.raises(InputError, match=r"pip install '\.\[microscopes\]'"):
        read_video(path)


@pytest.mark.parametrize("fps", [650, 800, 850, 900])
@pytest.mark.parametrize("lost", [[80], [81], [82], [50, 143, 200]])
def test_a_dropped_frame_among_rounded_stamps_does_not_make_the_rate_a_thousand(fps, lost):
    timing = timing_of(np.round(0.3e-3 + np.delete(np.arange(300), lost) / fps, 3))
    assert timing.fps == pytest.approx(fps, rel=2e-3) and timing.dropped == len(lost)


@pytest.mark.parametrize("blank", [[60], [0, 1], [58, 59, 60], list(range(100, 120))])
def test_blank_frames_count_as_lost(tmp_path, blank):
    np.save(tmp_path / "v.npy", FRAMES * ~np.isin(np.arange(120), blank)[:, None, None])
    with pytest.warns(UserWarning, match=f"{len(blank)} of its 120 frames are blank"):
        assert_the_wave(read_video(tmp_path / "v.npy", **SCALES))


@pytest.mark.parametrize("hertz", [11, 17.3])
def test_the_marks_of_a_codec_on_a_plain_wave_shift_no_frequency(tmp_path, hertz):
    frames = recorded(120 + wave(hertz, 8, count=300, harmonics=(25,), fps=200))
    with warnings.catch_warnings(record=True, action="always") as warned:
        found = measure_video(read_video(movie(tmp_path / "v.mp4", frames, "libx264", "yuv420p"), **SCALES)).summary
    assert found["frequency_hz"] == pytest.approx(hertz, abs=0.05)
    # A codec moves its own noise along with the wave, which does look like a glide.
    assert (found["drift_um"] > 0) == any("only the wave's own pattern" in str(one.message) for one in warned)


def test_a_missing_codec_is_not_called_damage(tmp_path, monkeypatch):
    def without_codecs(*_, **__):
        raise ValueError("<COMPRESSION.LZW: 5> requires the 'imagecodecs' package")

    tifffile.imwrite(tmp_path / "v.tif", FRAMES, compression="lzw")
    monkeypatch.setattr(tifffile.TiffPage, "decode", property(lambda page: without_codecs))
    with pytest.raises(ValueError, match="requires the") as caught:
        frames_of(tmp_path / "v.tif")
    assert not isinstance(caught.value, InputError)
