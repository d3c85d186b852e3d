"""Draw the figure named by --item, such as fig2.

Files: the arguments of that figure's `draw`, as in workflow/rules/figures.smk; png, pdf (out)
"""

import inspect
from importlib import import_module

import matplotlib as mpl

from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.models import model_of
from metachron.plot import style


def main(job: Job) -> None:
    draw = import_module(f"metachron.figures.{job.item}").draw
    data = {}
    for name in inspect.signature(draw).parameters:
        if name in job:
            data[name] = job.load(name)
        elif name == "lattice":
            data[name] = build.lattice(job.config)
        elif name == "layout":
            data[name] = job.sites()
        elif name == "side":
            data[name] = job.config.pumping.side
        elif name == "measured":
            data[name] = job.config.scan.measured
        elif name in ("replicas", "cycles"):
            data[name] = getattr(job.config.noise, name)
    is_averaged = hasattr(job.config, "coupling") and not model_of(job.config).is_exact
    remark = "From the averaged model, which is an approximation" if is_averaged else ""
    with mpl.rc_context(style.RC):
        style.save(draw(**data), job["png"], job["pdf"], remark=remark)
