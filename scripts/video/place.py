"""Place cilia where the video beats, and find their intrinsic frequencies in a trial run.

Cilia whose beating is imposed keep the measured frequencies. `seen` holds the phase that the video shows at each.

Files: model, maps (in); tissue, seen, calibration (out)
"""

import json

from metachron.analysis.tissue.placing import place_cilia, with_intrinsic_frequencies
from metachron.files.stored import write_arrays, write_json
from metachron.pipeline.job import Job
from metachron.video.results import nearest_in_map


def main(job: Job) -> None:
    config, maps = job.config, job.load("maps")
    pixel_um, beat_hz = json.loads(str(maps["summary"]))["um_per_pixel"], config.beat.frequency_hz
    density, stroke_deg = config.video.cilia_per_um2 or 0, config.video.stroke_deg or 0
    measured = place_cilia(maps["frequency_hz"], pixel_um, density, stroke_deg, beat_hz)
    tissue = measured
    if config.tissue.imposed is None:
        carpet, cycles = job.carpet(measured), max(4, config.tissue.cycles)
        tissue = with_intrinsic_frequencies(carpet, measured, cycles, config.seed)
    tissue.write(job["tissue"])
    write_arrays(job["seen"], phases=nearest_in_map(maps["phase"], pixel_um, tissue.positions))
    intrinsic = tissue.frequencies.mean()
    notes = {"intrinsic_hz": intrinsic * beat_hz, "shift": measured.frequencies.mean() / intrinsic - 1}
    write_json(job["calibration"], notes | {"cilia": tissue.count, "periodic": tissue.periodic})
