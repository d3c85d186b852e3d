"""Follow the measured half of the first start again at half the smoothing, and compare the phase speeds.

Files: model, first (in); trajectory, smoothing (out)
"""

from dataclasses import replace

from metachron.analysis.tissue.beating import speed_change
from metachron.analysis.tissue.follow import follow
from metachron.carpet.state import Trajectory
from metachron.files.stored import write_json
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    where, model, measured = job.layout(), job.many_body(), Trajectory.read(job["first"]).second_half
    finer, carpet = model.with_smoothing(model.smoothing_um / 2), job.carpet(where)
    follow(replace(carpet, friction=finer), measured.states[0], len(measured) - 1, job["trajectory"], job.identity)
    rigid = replace(carpet.mechanics, stiffness_pn_um2=None, contact_um=None)
    change = speed_change(model.as_filaments(where, rigid), finer.as_filaments(where, rigid), measured.states)
    write_json(job["smoothing"], {"smoothing_um": model.smoothing_um, "speed_change": change})
