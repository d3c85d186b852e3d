"""Find all periodic waves and their Floquet spectra.

Files: model (in); waves, spectra, summary (out)
"""

from metachron.analysis.waves import solve_waves, summarise_waves
from metachron.files.stored import write_arrays, write_csv, write_json
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet = job.carpet()
    waves, spectra = solve_waves(carpet)
    write_csv(job["waves"], waves)
    write_arrays(job["spectra"], exponents=spectra, labels=carpet.zone.labels)
    write_json(job["summary"], summarise_waves(carpet, waves))
