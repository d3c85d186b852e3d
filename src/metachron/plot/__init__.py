"""Plots for notebooks, from which the paper's figures are composed too: data in, axes out.

Each draws into `ax`, or into a new pyplot figure, and returns the axes. `carpet` may also be its `Lattice` or `Tissue`.
"""

from metachron.plot.beats import beat, friction
from metachron.plot.bodies import body, path
from metachron.plot.carpets import basins, phases, waves
from metachron.plot.flows import flow

__all__ = ["basins", "beat", "body", "flow", "friction", "path", "phases", "waves"]
