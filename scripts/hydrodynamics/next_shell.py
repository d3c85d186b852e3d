"""Find what the offsets that were solved but left out would change.

Files: candidates, waves (in); next_shell (out)
"""

from metachron.analysis.waves import find_waves
from metachron.carpet.carpet import Carpet
from metachron.files.stored import write_csv
from metachron.friction.stored import load_friction
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.models import model_of


def main(job: Job) -> None:
    waves = job.table("waves")[["n1", "n2", "omega", "max_exponent", "stable"]]
    model = model_of(job.config).approximation_of(load_friction(job["candidates"].parent))
    wider = find_waves(Carpet(build.lattice(job.config), model, mechanics=build.mechanics(job.config)))
    write_csv(job["next_shell"], waves.join(wider[["omega", "max_exponent", "stable"]].add_suffix("_next_shell")))
