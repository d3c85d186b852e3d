"""A program written for the release 137a45c, with the names and arguments that it added. It prints JSON."""

import json
import sys
from pathlib import Path

import numpy as np

import metachron as m

here = Path(sys.argv[1])
beat = m.read_beat(here / "kept" / "beat" / "beat.json")
soft = m.Mechanics(efficiency=0.3, stiffness_pn_um2=800, contact_um=None, viscosity_mpa_s=2, frequency_hz=32, modes=2)
cilia = m.read_tissue(here / "cilia.csv", columns={"theta": "stroke"}, angle_unit="deg", decimal_mark="point")
carpet = m.Carpet(cilia, m.ManyBody(beat, panels=(16, 4), phases=12), mechanics=soft)
_, bent = m.simulate(carpet, np.arange(4.0), 2)

lattice, times = m.Lattice(size=12, spacing_um=3), np.arange(21.0)
phases = np.tile(-lattice.positions @ [-2 * np.pi / 18, 0], (21, 1))
waves = m.measure_waves(layout=lattice, times=times, phases=phases)
video = m.render_video(
    lattice, beat, times, phases, frequency_hz=25, fps=300, um_per_pixel=0.4, blur_um=1, noise=0.01, seed=1
)
found = m.measure_video(video=video, band_hz=[5, 60], block_um=1)

measures = ("wavelength_um", "direction_deg")
names = {
    "waves": [*waves.summary, *waves.cilia, *waves.coherence],
    "video": [*found.summary, *found.patches, *found.coherence, *found.spectrum],
}
maps = [found.mask, found.frequency_hz, found.phase, found.wavelength_um, found.direction_deg, found.patch]
numbers = {
    "bent": bent,
    "waves": [waves.summary[name] for name in measures],
    "camera": [video.count, *video.shape, video.fps, video.um_per_pixel],
    "maps": [np.shape(one) for one in maps],
    "video": [found.summary[name] for name in ("frequency_hz", *measures)],
}
print(json.dumps({"names": names, "numbers": {name: np.asarray(value).tolist() for name, value in numbers.items()}}))
