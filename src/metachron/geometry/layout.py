"""The ways in which cilia can be laid out."""

from metachron.geometry.lattice import Lattice
from metachron.geometry.sphere import Sphere
from metachron.geometry.tissue import Tissue

# These give each cilium a base, a frame and a frequency of its own.
Placement = Tissue | Sphere
Layout = Lattice | Tissue | Sphere


def placement_of(layout: Layout) -> Placement:
    return layout if isinstance(layout, Sphere) else Tissue.of(layout)
