"""What changes in a recording though no cilium moves, and how each is found."""
