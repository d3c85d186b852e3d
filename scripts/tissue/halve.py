"""Follow the measured half of the first start again at half the smoothing, and compare the phase speeds.

Files: model, first (in); trajectory, smoothing (out)
"""

from dataclasses import replace

from metachron.analysis.tissue.beating import speed_change
from metachron.analysis.tissue.follow import follow
from metachron.files.stored import write_json
from metachron.pipeline.inputs import layout
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, phases = job.carpet(layout(job.config)), job.load("first")["phases"]
    phases, smoothing_um = phases[len(phases) // 2 :], carpet.friction.smoothing_um
    halved = replace(carpet, friction=carpet.friction.with_smoothing(smoothing_um / 2))
    follow(halved, phases[0], len(phases) - 1, job["trajectory"], job.identity)
    write_json(job["smoothing"], {"smoothing_um": smoothing_um, "speed_change": speed_change(carpet, halved, phases)})
