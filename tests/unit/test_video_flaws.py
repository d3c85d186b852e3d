"""What only looks like a beat is told from one, in films that our own renderer did not make."""

import av
import numpy as np
import pytest
from films import FPS, SHAPE, assert_wave, cilia, disc, in_memory, measured, moved, recorded, texture, wave
from PIL import Image, ImageDraw
from scipy import ndimage

from metachron import measure_video, read_video
from metachron.video.deposit import deposit
from metachron.video.flaws.motion import find_motion

TIME = np.arange(400) / FPS
CELL = np.random.default_rng(1).uniform(-3, 3, (25, 2)) + [16, 12]


def cell(hertz=11, count=400, **options):
    return cilia(CELL, [0, 2], np.zeros(25), hertz, count, **options)


def assert_beat_without_wave(found, hertz=11):
    assert found.summary["frequency_hz"] == pytest.approx(hertz, rel=0.01)
    assert found.summary["wave"] in ("none", "in-phase") and found.summary["beating_share"] < 0.35


@pytest.mark.parametrize("hertz", [25.4, 24, 21.7, 30.8, 18.1])
def test_an_aliased_harmonic_at_a_fraction_of_the_beat_is_not_taken_for_it(hertz):
    assert_wave(measured(texture() + wave(hertz, 12, harmonics=(10, 6, 4, 3, 2, 1.5))), hertz, 12)


@pytest.mark.parametrize(("pixels", "hertz"), [(0.15, 24.5), (0.5, 33), (2, 24.5), (4, 7)])
def test_vibration_is_found_and_taken_out(pixels, hertz):
    shifts = np.outer(pixels * np.sin(2 * np.pi * hertz * TIME), [0.6, 0.8])
    shaken = moved(texture(), shifts)
    assert not measured(shaken).mask.any()
    found = measured(shaken + cell(moved_um=0.5 * shifts[:, ::-1] * [1, -1]))
    assert_beat_without_wave(found)
    assert (found.summary["vibration_hz"], found.summary["vibration_um"]) == pytest.approx((hertz, pixels / 2), rel=0.2)
    assert "vibration" in str(found)


@pytest.mark.parametrize(("fps", "mains_hz", "depth"), [(120, 100, 0.01), (108, 120, 0.08), (70, 100, 0.03)])
def test_flicker_under_a_rolling_shutter_is_no_wave(fps, mains_hz, depth):
    seconds = (np.arange(400)[:, None, None] + 0.95 * np.arange(SHAPE[0])[:, None] / SHAPE[0]) / fps
    lamp = 1 + depth * np.cos(2 * np.pi * mains_hz * seconds)
    assert not measured(texture() * lamp, fps).mask.any()
    found = measured((texture() + cell(9, fps=fps)) * lamp, fps)
    assert_beat_without_wave(found, 9)
    assert found.summary["flicker_share"] == pytest.approx(depth, rel=0.15)
    assert "would see the mains" in str(found)
    assert_wave(measured((texture() + wave(9, 8, 90, fps=fps)) * lamp, fps), 9, 8, 90)


def test_a_change_of_brightness_away_from_the_mains_is_not_blamed_on_the_lamp():
    found = measured((texture() + cell(9)) * (1 + 0.02 * np.cos(2 * np.pi * 31 * TIME))[:, None, None])
    assert found.summary["flicker_hz"] == pytest.approx(31, abs=0.2)
    assert "may come from the cilia themselves" in str(found)


def test_the_delay_of_a_rolling_shutter_is_doubted_or_corrected():
    seconds = TIME[:, None, None] + np.arange(SHAPE[0])[:, None] / SHAPE[0] / FPS
    light = texture() + 8 * np.cos(2 * np.pi * (30 * seconds + 0.5 * np.arange(SHAPE[0])[:, None] / 13)) * disc(
        radius=34
    )
    with pytest.warns(UserWarning, match="rolling shutter.*video.readout_ms"):
        assert measured(light).summary["wavelength_um"] < 11.7
    assert_wave(measured(light, readout_ms=1e3 / FPS), 30, 13, 90)


@pytest.mark.parametrize(
    ("shape", "wavelength_um", "direction_deg", "hertz"),
    [((32, 48), 8, 0, 20), ((32, 24), 17, 0, 13), ((24, 48), 12.5, 110, 20), ((48, 24), 4, 85, 29)],
)
def test_a_plain_wave_without_any_texture_is_no_gliding_sample(shape, wavelength_um, direction_deg, hertz):
    light = 120 + wave(hertz, wavelength_um, direction_deg, 120, shape, harmonics=(100,), fps=200)
    assert not find_motion(recorded(light, 1).astype(np.float32)).velocity.any()


@pytest.mark.parametrize("um_per_s", [1, 6, 40])
def test_a_gliding_sample_keeps_its_frequency(um_per_s):
    shifts = np.outer(TIME * um_per_s / 0.5, [0, 1])
    doppler = um_per_s * np.cos(np.radians(30)) / 9
    light = moved(texture((48, 512)), shifts)[..., :64] + wave(21 + doppler)
    if um_per_s > 1:
        with pytest.warns(UserWarning, match="glides.*video.drift"):
            found = measured(light)
    else:
        found = measured(light)
    assert_wave(found)
    assert found.summary["drift_um"] == pytest.approx(um_per_s * TIME[-1], rel=0.1)


def debris(seed, pixels_a_frame, specks=150):
    random, field = np.random.default_rng(seed), np.zeros((48, 1400))
    field[random.integers(0, 48, specks), random.integers(0, 1400, specks)] = -random.uniform(300, 900, specks)
    field = ndimage.gaussian_filter(field, 1.5)
    return np.array([ndimage.shift(field, (0, -pixels_a_frame * n), order=1)[:, :64] for n in range(400)])


@pytest.mark.parametrize(("seed", "speed", "specks"), [(0, 0.7, 150), (1, 2, 400), (2, 3, 60)])
def test_debris_is_no_beat_and_hides_none(seed, speed, specks):
    light = texture() + debris(seed, speed, specks)
    assert not measured(light).mask.any()
    assert_wave(measured(light + wave(27, harmonics=(12,)), drift="debris"), 27)


@pytest.mark.parametrize("codec", ["mpeg4", "libx264", "libvpx-vp9"])
@pytest.mark.filterwarnings("ignore:.*are copies of the one before")
def test_key_frames_are_no_beat_and_hide_none(tmp_path, codec):
    def compressed(light):
        with av.open(path := tmp_path / "v.mkv", "w") as file:
            stream = file.add_stream(
                codec, rate=25, width=64, height=48, pix_fmt="yuv420p", bit_rate=60_000, gop_size=12
            )
            for frame in [*(av.VideoFrame.from_ndarray(frame, "gray") for frame in recorded(light, 3)), None]:
                file.mux(stream.encode(frame))
        return read_video(path, fps=FPS, um_per_pixel=0.5)

    still = compressed(texture() + 0 * wave())
    assert not measure_video(still).mask.any()
    assert not measure_video(in_memory(np.array(list(still.frames())))).mask.any()  # as if converted to a TIFF
    assert_wave(measure_video(compressed(texture() + disc() * wave(harmonics=(20,)))))


@pytest.mark.parametrize(("ink", "text"), [(255, lambda n: f"{n / 100:.2f}"), (0, lambda n: f"{n // 3:03}")])
def test_a_clock_in_the_picture_is_no_beat(ink, text):
    def with_clock(light):
        pictures = [Image.fromarray(frame) for frame in recorded(light)]
        for number, picture in enumerate(pictures):
            ImageDraw.Draw(picture).text((3, 2), text(number), fill=ink, font_size=16, stroke_width=0.4)
        return measure_video(in_memory(np.array(pictures)))

    shape = (96, 128)
    still = with_clock(texture(shape) + 0 * wave(shape=shape))
    assert not still.mask.any() and "letters or digits" in str(still)
    assert_wave(with_clock(texture(shape) + disc(shape, 22) * wave(shape=shape, harmonics=(4,))))


def test_real_recordings_without_cilia_have_no_beat(reference):
    for name in ("bulk-water.mov", "platynereis_chamber_with_clock.avi"):
        assert not measure_video(read_video(reference(f"videos/{name}"), fps=24, um_per_pixel=0.5)).mask.any()


@pytest.mark.parametrize(
    "hertz",
    [np.linspace(10, 14, 300), np.linspace(24, 9, 2400), np.repeat([10, 14], 450), np.repeat([20, 15, 20], 400)],
    ids=["short ramp", "long ramp", "step", "dip"],
)
def test_a_changing_frequency_is_given_as_a_range_and_against_time(hertz):
    phase = 2 * np.pi * (np.cumsum(hertz)[:, None, None] / FPS - 0.5 * np.arange(64) / 9)
    found = measured(texture() + disc() * (8 * np.cos(phase) + 3 * np.cos(2 * phase)))
    summary, course = found.summary, found.course
    assert (summary["frequency_low_hz"], summary["frequency_high_hz"]) == pytest.approx(
        (min(hertz), max(hertz)), rel=0.07
    )
    true = np.interp(course["time_s"], np.arange(len(hertz)) / FPS, hertz)
    assert np.median(np.abs(course["course_hz"] / true - 1)) < 0.01
    assert summary["wavelength_um"] == pytest.approx(9, rel=0.03) and "changes over the recording" in str(found)


@pytest.mark.parametrize(
    ("hertz", "count", "harmonics"), [(1.2, 1000, (8,)), (0.3, 4000, (8,)), (0.9, 1500, (6, 7, 4))]
)
@pytest.mark.filterwarnings("ignore:.*taken for a harmonic")
def test_a_slow_beat_is_measured_if_the_recording_is_long_enough(hertz, count, harmonics):
    found = measured(texture() + disc() * wave(hertz, count=count, harmonics=harmonics))
    assert_wave(found, hertz)
    assert found.summary["frequency_hz"] == pytest.approx(hertz, rel=0.02)


def test_the_renderers_kernel_is_the_transpose_of_linear_interpolation():
    random = np.random.default_rng(0)
    picture, other, (rows, columns, weights) = np.zeros((9, 9)), random.random((9, 9)), 8 * random.random((3, 50))
    deposit(picture, rows, columns, weights)
    assert np.sum(picture * other) == pytest.approx(weights @ ndimage.map_coordinates(other, [rows, columns], order=1))
