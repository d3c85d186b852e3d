"""Boundary elements for the Stokes equation. Viscosity is that of water, 1 pN·ms/µm², throughout."""
