"""How the whole picture moves: its steady drift, and its shaking about that.

Both are found by phase correlation (Kuglin & Hines 1975): every spatial Fourier mode that stands out from the noise
counts the same. A metachronal wave fills only a few modes, so the still texture of the sample outweighs it.
Shifts are (rows, columns), in pixels.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import fft, ndimage
from scipy.signal.windows import tukey

from metachron.base.arrays import Array
from metachron.video.lines import soft_notches, tops

_MIN_MODES = 40
_TAPER = 0.5  # the share of a picture over which its window falls off
_FASTEST = 3.0  # pixels a frame
_LARGEST_SHAKE = 8  # pixels
_MIN_CORRELATION = 0.06  # of a moving texture with itself
_LAGS = (2, 3, 5, 8, 13, 21, 34, 55, 89, 144)  # frames; no beat keeps step with all of them
_NOISE_FROM, _TEXTURE_UP_TO = 0.45, 0.3  # in cycles a pixel. The optics pass nothing near the Nyquist limit.
_MIN_OVER_NOISE = 2.5  # of the power of a mode that is used
_MAX_LAG_SHARE = 0.6  # of the frames, so that enough pairs are left
_SHIFTS_A_SIDE = 3  # two pictures overlap well up to a shift of a side over this
_MIN_LAGS = 3  # whose median can outvote a chance match
_PEAK_PX, _SKIRT_PX, _MAX_RIVAL = 1.5, 5, 0.7  # a texture's peak, its skirt, and the highest match beyond that
_APART_PX, _CLEAR_PX = 8, 4  # the shifts from which a moving peak is told from a still one, and clears it
_MIN_DRIFT_PX = 1.5  # over the longest lag. Less lies within the peak of a still picture.
_STILL_SHARE, _GOOD_MATCH = 0.3, 0.3  # a still texture counts from this share of the moving one's match
_MIN_MEAN_PICTURES = 12  # which give four lags
_MIN_REMOVED, _NOISE_QUANTILE = 0.6, 0.3  # of a line's power if it is shake; and the bins that hold only noise
_MAX_SKIRT_BINS = 60  # beyond which no shift is kept
_MIN_ISOTROPY = 0.1  # of a texture's modes; stripes have less
_BOUNDED_QUANTILE = 0.9  # of the shifts, which must stay within the search
_STRONG_BEAT_WEIGHT = 0.25  # a pixel's weight is so low only where a beat could hide a vibration


@dataclass(frozen=True, eq=False)
class PictureMotion:
    """The picture's `velocity` in pixels a frame, and the `shake` (frames, 2) about that drift.

    `passing` is the velocity of something else that moves as one, such as debris, while the picture stands still.
    """

    shake: Array
    velocity: Array = field(default_factory=lambda: np.zeros(2))
    passing: Array = field(default_factory=lambda: np.zeros(2))


@dataclass(frozen=True, eq=False)
class _FourierModes:
    """The whitened `values` (frames, modes) of those Fourier modes of the pictures that are `used`.

    They `suffice` to follow a motion if enough of them are more than the leakage of the strongest.
    """

    values: Array
    used: Array
    shape: tuple[int, int]
    suffice: bool

    @property
    def k(self) -> Array:
        rows, columns = np.nonzero(self.used)
        return 2 * np.pi * np.column_stack([fft.fftfreq(self.shape[0])[rows], fft.rfftfreq(self.shape[1])[columns]])

    def correlation(self, products: Array) -> Array:
        """Against the shift, from products (..., modes) of two pictures' modes."""
        spectrum = np.zeros((*products.shape[:-1], *self.used.shape), np.complex64)
        spectrum[..., self.used] = products
        return fft.irfft2(spectrum, self.shape)

    def moved_back(self, values: Array, shifts: Array) -> Array:
        angles = (shifts @ self.k.T).astype(np.float32)
        return values * (np.cos(angles) + 1j * np.sin(angles))


def _quiet_weights(pictures: Array) -> Array:
    """For each pixel: 1 where it changes no more than most do, and less where cilia make it change more."""
    activity = ndimage.gaussian_filter(pictures.std(axis=0), 3) + 1e-30
    return np.minimum(1, 1.5 * np.median(activity) / activity) ** 2


def _leakage(power: Array, shape: tuple[int, int]) -> Array:
    """The most power that the window spreads from the strongest mode, and from its mirror image, into each mode."""
    top, spreads = np.unravel_index(power.argmax(), power.shape), []
    for side in shape:
        fine = np.abs(fft.fft(tukey(side, _TAPER), 8 * side)) ** 2  # the wave may lie anywhere within its mode's bin
        spreads.append(ndimage.maximum_filter1d(fine, 9, mode="wrap")[::8] / fine[4])
    around = np.outer(*spreads)
    both = np.roll(around, top, (0, 1)) + np.roll(around, np.negative(top), (0, 1))
    return power.max() * both[:, : power.shape[1]]


def _modes(pictures: Array, weights: Array | float = 1.0) -> _FourierModes:
    detail = (pictures - ndimage.uniform_filter(pictures, (1, 13, 13))) * weights
    limit = 4 * np.quantile(np.abs(detail[::16]), 0.68) + 1e-30  # so that lettering or one bright speck cannot rule
    shape = pictures.shape[1], pictures.shape[2]
    window = np.outer(tukey(shape[0], _TAPER), tukey(shape[1], _TAPER)).astype(np.float32)
    values = fft.rfft2(detail.clip(-limit, limit) * window / np.float32(limit))
    power = np.mean(values.real**2 + values.imag**2, axis=0)
    cycles = np.hypot(fft.fftfreq(shape[0])[:, None], fft.rfftfreq(shape[1]))
    noise = max(float(np.median(power[cycles > _NOISE_FROM])), 1e-4 * float(np.quantile(power, 0.95)), 1e-20)
    used = (power > _MIN_OVER_NOISE * noise) & (cycles > 0) & (cycles < _TEXTURE_UP_TO)
    suffice = np.sum(used & (power > _leakage(power * used, shape))) >= _MIN_MODES
    return _FourierModes(values[:, used] * (np.sqrt(power[used] - noise) / power[used]), used, shape, bool(suffice))


class _Drifts:
    """How well the pictures match themselves some frames later, if their texture moves at a given velocity."""

    def __init__(self, modes: _FourierModes) -> None:
        values, self._side = modes.values, np.array(modes.shape)
        self.lags = np.array([lag for lag in _LAGS if lag < _MAX_LAG_SHARE * len(values)])
        whole = modes.correlation(np.mean(np.abs(values) ** 2, axis=0))[0, 0]
        products = np.array([np.mean(values[lag:] * values[:-lag].conj(), axis=0) for lag in self.lags])
        self.correlations = modes.correlation(products) / whole

    def score(self, velocities: Array, order: int = 1) -> Array:
        """The mean correlation over the lags at which the two pictures still overlap well."""
        total, count = np.zeros(len(velocities)), np.zeros(len(velocities))
        for lag, correlation in zip(self.lags, self.correlations, strict=True):
            overlaps = np.all(np.abs(lag * velocities) < self._side / _SHIFTS_A_SIDE, axis=1)
            shifts = lag * velocities[overlaps].T
            total[overlaps] += ndimage.map_coordinates(correlation, shifts, order=order, mode="grid-wrap")
            count += overlaps
        return total / np.maximum(count, 4)

    def refined(self, velocity: Array, reach: float) -> Array:
        for _ in range(3):
            around = velocity + reach * np.mgrid[-1:1:9j, -1:1:9j].reshape(2, -1).T
            velocity, reach = around[self.score(around, order=3).argmax()], reach / 4
        return velocity

    def is_texture(self, velocity: Array) -> bool:
        """Whether the pictures match at every lag, and in one sharp peak at the longer ones. A wave also matches
        itself, but only at some lags, and along lines or at many points if its cilia stand in rows."""
        overlaps = np.flatnonzero(np.all(np.abs(np.outer(self.lags, velocity)) < self._side / _SHIFTS_A_SIDE, axis=1))
        if len(overlaps) < _MIN_LAGS:
            return False
        moved = [
            ndimage.shift(self.correlations[n], -self.lags[n] * velocity, order=1, mode="grid-wrap") for n in overlaps
        ]
        # A beat matches itself, slightly shifted, at the odd lag that is nearly a whole number of cycles.
        match = np.median(moved[-4:], axis=0)
        distance = np.hypot(*np.meshgrid(*(fft.fftfreq(side, 1 / side) for side in self._side), indexing="ij"))
        always_matches = min(one[0, 0] for one in moved) > _MIN_CORRELATION
        is_top = match[0, 0] > match[distance > _PEAK_PX].max()
        return bool(always_matches and match[distance > _SKIRT_PX].max() < _MAX_RIVAL * match[0, 0] and is_top)


def _drift(modes: _FourierModes, moving: str) -> tuple[Array, Array]:
    """The velocity of the picture, and that of anything that passes over it. `moving` is the key video.drift."""
    drifts, still = _Drifts(modes), np.zeros(2)
    steps = 0.02 * np.sinh(np.linspace(-1, 1, 141) * np.arcsinh(_FASTEST / 0.02))  # finer where it is slow
    grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    scores, speeds = drifts.score(grid), np.linalg.norm(grid, axis=1)
    is_apart = speeds * drifts.lags[-1] > _APART_PX  # from the peak of a still picture
    for candidates in (scores, np.where(is_apart, scores, -1)):
        best = candidates.argmax()
        velocity = drifts.refined(grid[best], 0.003 + 0.08 * speeds[best])
        speed = np.linalg.norm(velocity)
        if speed * drifts.lags[-1] < _MIN_DRIFT_PX or not drifts.is_texture(velocity):
            continue
        standing = drifts.correlations[drifts.lags * speed > _CLEAR_PX, 0, 0]
        has_still_texture = len(standing) and standing.mean() > _STILL_SHARE * min(scores[best], _GOOD_MATCH)
        is_sample = moving == "sample" or (moving == "auto" and not has_still_texture) or not is_apart[best]
        return (velocity, still) if is_sample else (still, velocity)
    return still, still


def _drift_of_mean_pictures(pictures: Array, moving: str) -> Array:
    """Without a texture, only the cilia themselves show a drift. Their beat hides it, so that is averaged away."""
    for together in (2, 4, 9):
        means = ndimage.gaussian_filter1d(pictures, 0.7 * together, axis=0)[together:-together:together]
        if len(means) < _MIN_MEAN_PICTURES or not (modes := _modes(means)).suffice:
            continue
        if (velocity := _drift(modes, moving)[0]).any():
            return velocity / together
    return np.zeros(2)


def _shifts(modes: _FourierModes, values: Array, template: Array) -> Array:
    """Of each picture against the template: the peak of their correlation, then two steps of Newton's method."""
    products = values * template.conj()
    correlation = modes.correlation(products)
    rows, columns = (np.arange(-reach, reach + 1) for reach in np.minimum(_LARGEST_SHAKE, np.array(modes.shape) // 4))
    near = correlation[:, rows[:, None], columns].reshape(len(values), -1).argmax(axis=1)
    shifts, k = np.column_stack([rows[near // len(columns)], columns[near % len(columns)]]).astype(float), modes.k
    curvature = (np.abs(products).mean(axis=0) * k.T) @ k
    for _ in range(2):
        turned = modes.moved_back(products, shifts)
        agreement = turned.real.sum() / max(np.abs(products).sum(), 1e-30)
        shifts -= (turned.imag @ k @ np.linalg.pinv(curvature) / max(agreement, 0.3)).clip(-0.6, 0.6)
    return shifts


def _power_in_time(values: Array) -> Array:
    """Summed over the modes, in the bins of a cosine transform, which has no jump from the last frame to the first."""
    power = np.sum(fft.dct(np.ascontiguousarray(values).view(np.float32), axis=0, norm="ortho") ** 2, axis=1)
    power[0] = power[1]
    return ndimage.uniform_filter1d(power, 3)


def _is_explained(before: Array, after: Array) -> Array:
    """The frequencies at which most of the power above the noise is gone, but for the skirts of lines that stay."""
    is_gone = before - after > _MIN_REMOVED * (before - 0.5 * np.minimum(np.quantile(after, _NOISE_QUANTILE), before))
    return is_gone & is_gone[tops(before)]


def _only_at(frequencies: Array, shifts: Array) -> Array:
    return fft.idct(fft.dct(shifts, axis=0) * frequencies[:, None], axis=0)


def _shake(modes: _FourierModes, velocity: Array) -> Array:
    """A beat also moves the peak of the correlation a little. So shifts are kept only around the frequencies at which
    undoing them takes away most of the change in the picture."""
    count = len(modes.values)
    values = modes.moved_back(modes.values, np.outer(np.arange(count), velocity))
    span = int(np.clip(min(modes.shape) / 4 / max(float(np.linalg.norm(velocity)), 1e-9), 9, count))
    before, aligned = _power_in_time(values), values
    shifts = np.zeros((count, 2))
    for round_number in range(4):
        if span < count:  # the texture leaves the field, so the template follows it
            template = ndimage.uniform_filter1d(aligned, span, axis=0)
        else:
            template = aligned.mean(axis=0) if round_number else values[count // 2]
        shifts = _shifts(modes, values, template)
        shifts -= shifts.mean(axis=0)
        aligned = modes.moved_back(values, shifts)
        is_shake = _is_explained(before, _power_in_time(aligned))
        if round_number and not is_shake.any():
            break
    # Wild shifts can also just scatter a beat's power over other frequencies. True ones do as well by themselves.
    after = _power_in_time(modes.moved_back(values, _only_at(is_shake, shifts)))
    is_shake &= _is_explained(before, after)
    if not is_shake.any() or after.sum() > before.sum():
        return np.zeros((count, 2))
    is_other = (after > 2 * np.quantile(after, _NOISE_QUANTILE)) | (
        ndimage.distance_transform_edt(~is_shake) > _MAX_SKIRT_BINS
    )
    kept = _only_at(soft_notches(is_other & ~is_shake, is_shake, 16), shifts)
    texture = np.abs(aligned[:span].mean(axis=0)) ** 2
    least, most = np.linalg.eigvalsh((texture * modes.k.T) @ modes.k)
    is_texture = texture.sum() > _MIN_MODES / 2 and least > _MIN_ISOTROPY * most  # and not the stripes of a wave
    # Shifts that run to the end of the search have followed a wave over a regular lattice, and no texture.
    is_bounded = (
        np.quantile(np.abs(shifts).max(axis=1), _BOUNDED_QUANTILE) < min(_LARGEST_SHAKE, max(modes.shape) // 4) - 1
    )
    return kept if is_texture and is_bounded else np.zeros((count, 2))


def find_motion(pictures: Array, moving: str = "auto") -> PictureMotion:
    """Of float32 pictures (frames, rows, columns)."""
    modes = _modes(pictures)
    if not modes.suffice:
        return PictureMotion(np.zeros((len(pictures), 2)))
    velocity, passing = _drift(modes, moving)
    if not (velocity.any() or passing.any()):
        velocity = _drift_of_mean_pictures(pictures, moving)
    shake = _shake(modes, velocity)
    if not shake.any() and not velocity.any() and (weights := _quiet_weights(pictures)).min() < _STRONG_BEAT_WEIGHT:
        # A strong beat, or one of its harmonics, can hide a vibration of its own frequency.
        background = _modes(pictures, weights)
        shake = _shake(background, velocity) if background.suffice else shake
    return PictureMotion(shake, velocity, passing)
