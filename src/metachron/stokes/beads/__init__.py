"""The flows at equal beads above the wall from the forces on them. `mobility` is the interface."""
