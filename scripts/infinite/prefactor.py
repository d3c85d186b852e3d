"""Predict the relaxation times of finite carpets from the phase diffusion of the infinite one.

Files: model, relaxation (in); prefactor (out)
"""

from metachron.analysis.infinite import infinite_waves, long_wave_tau
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, finite = job.carpet(), job.table("relaxation").astype({"size": str})
    rows = infinite_waves(carpet, finite.filter(regex="^k._per_um").to_numpy())
    sizes = [[int(n) for n in size.split("x")] for size in finite["size"]]
    predicted = [long_wave_tau(carpet.resized(size), rows.iloc[n]) for n, size in enumerate(sizes)]
    table = finite[["size", "length_um", "n1", "n2", "tau"]].assign(tau_long_wave=predicted)
    write_csv(job["prefactor"], table.join(rows[["dxx", "dxy", "dyy"]]))
