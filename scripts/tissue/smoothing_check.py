"""Integrate the measured half of the first start again at half the smoothing, and compare the phase speeds.

Files: model, first (in); trajectory, smoothing (out)
"""

from dataclasses import replace

from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints
from metachron.analysis.tissue.measured import speed_change
from metachron.carpet.state import Trajectory
from metachron.files.stored import write_json
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, measured = job.carpet(job.layout()), Trajectory.read(job["first"]).second_half
    refined = job.carpet(job.layout(), "smoothing")
    integrate_with_checkpoints(
        refined, measured.states[0], len(measured) - 1, job["trajectory"], job.identity, measured_from=0
    )
    rigid = replace(carpet, mechanics=replace(carpet.mechanics, stiffness_pn_um2=None, contact_um=None))
    cilia = rigid.coupling.cilia
    change = speed_change(cilia, rigid.refined().coupling.cilia, measured.states)
    write_json(job["smoothing"], {"smoothing_um": cilia.chains.radius_um, "speed_change": change})
