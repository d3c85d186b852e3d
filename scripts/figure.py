"""Draw the figure named by --item, such as fig2.

Files: that figure's inputs, as in workflow/rules/figures.smk; png, pdf (out)
"""

from importlib import import_module

import matplotlib as mpl

from metachron.figures import style
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    with mpl.rc_context(style.RC):
        style.save(import_module(f"metachron.figures.{job.item}").draw(job), job["png"], job["pdf"])


if __name__ == "__main__":
    run(main)
