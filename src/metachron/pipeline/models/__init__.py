"""The values of coupling.model. Each answers for itself, so nothing else asks which one it has.

A model is the `CHOICE` of the file that is named after it. Only the one in use is imported, so a change in another
reruns nothing.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from metachron.pipeline.config import Config
    from metachron.pipeline.models.choice import ModelChoice

# The two that the target `reach` sets side by side.
RANGES = {"cutoff": "hydrodynamic", "full": "many-body"}

# The targets that only some models have, and what to tell a user whose model lacks one.
NEEDS = {
    "friction": "pair tables (coupling.model: hydrodynamic, or averaged with its cut-off)",
    "hydrodynamics": "the Stokes stages (friction.tables: null, a hydrodynamic coupling)",
    "pumping": "flux tables, which only our own Stokes solves give (friction.tables: null)",
    "infinite": "pair couplings, since without a cut-off long waves do not decay by diffusion (the target reach shows "
    "this)",
    "reach": "a beat (friction.tables: null), a coupling other than kuramoto, periodic edges and the exact wall",
    **dict.fromkeys(["tissue", "imposed", "fields", "feeding", "locking"], "coupling.model: many-body"),
}


def model_named(name: str) -> ModelChoice:
    return import_module(f"{__name__}.{name.replace('-', '_')}").CHOICE


def model_in_range(choice: ModelChoice, name: str) -> ModelChoice:
    """The model with the cut-off or that without, as the target reach sets them side by side for this choice."""
    return choice.in_range(name) or model_named(RANGES[name])


def model_of(config: Config) -> ModelChoice:
    return model_named(config.coupling.model).as_configured(config)
