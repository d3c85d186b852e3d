"""Find the flow on two planes, its profile and tracers' paths, and write one cycle for ParaView.

The beating is the imposed one, or else that at the end of the first start.

Files: model and, for free beating, first (in); planes, profile, tracers, series (out; the others lie beside series)
"""

from metachron.analysis.fluid.fields import planes, profile_and_tracers
from metachron.files.stored import write_arrays, write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    beating, keys = job.beating(), job.config.fields
    write_arrays(job["planes"], **planes(beating, keys.resolution))
    profile, tracers = profile_and_tracers(beating, keys.tracer_cycles)
    write_csv(job["profile"], profile)
    write_csv(job["tracers"], tracers)
    beating.write_paraview(job["series"].parent)
