"""Find what each pair of neighbours does, and where random starts end without it.

Files: model, basins (in); neighbours, functions, removals (out)
"""

import warnings

from metachron.analysis.interactions import Pairs, function_table, neighbour_table, removal_table
from metachron.analysis.reach import checked_box
from metachron.carpet.averaged.model import MAX_STRENGTH
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job

STARTS = 32


def main(job: Job) -> None:
    carpet, basins, keys = job.carpet(job.sites()), job.table("basins"), job.config.basins
    pairs, k = Pairs.of(carpet), carpet.zone.k[basins["wave"].iloc[0]] if len(basins) else None
    if pairs.coupling.terms.strength > MAX_STRENGTH:
        warnings.warn(
            "The coupling is too strong to average, so what is said of each pair is only a rough guide.",
            stacklevel=1,
        )
    write_csv(job["neighbours"], neighbour_table(carpet, pairs, k))
    write_csv(job["functions"], function_table(pairs))
    lattice = carpet.sites.lattice
    if carpet.layout is lattice and checked_box(lattice).size != lattice.size:
        carpet = carpet.resized(checked_box(lattice).size)
        pairs = Pairs.of(carpet)
    removals = removal_table(carpet, pairs, min(STARTS, keys.trajectories), keys.max_cycles, job.config.seed)
    write_csv(job["removals"], removals.assign(cilia=carpet.layout.count))
