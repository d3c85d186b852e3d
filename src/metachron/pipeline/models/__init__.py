"""The values of coupling.model. Each answers for itself, so nothing else asks which one it has."""

from metachron.pipeline.models.choice import ModelChoice
from metachron.pipeline.models.kuramoto import KuramotoChoice
from metachron.pipeline.models.many_body import ManyBodyChoice
from metachron.pipeline.models.pair_tables import PairTablesChoice

_CHOICES: list[ModelChoice] = [PairTablesChoice(), ManyBodyChoice(), KuramotoChoice()]
MODELS = {choice.name: choice for choice in _CHOICES}
DEFAULT_MODEL = PairTablesChoice.name
# The two that the target `reach` sets side by side.
RANGES = {"cutoff": MODELS[PairTablesChoice.name], "full": MODELS[ManyBodyChoice.name]}

# The targets that only some models have, and what to tell a user whose model lacks one.
NEEDS = {
    "friction": "coupling.model: hydrodynamic",
    "hydrodynamics": "the Stokes stages (friction.tables: null, a hydrodynamic coupling)",
    "pumping": "flux tables, which only our own Stokes solves give (friction.tables: null)",
    "infinite": "pair couplings: without a cut-off, phase diffusion is no tensor (see reach)",
    "reach": "a beat (friction.tables: null), a hydrodynamic or many-body coupling, periodic edges and the exact wall",
    "tissue": "coupling.model: many-body",
}
