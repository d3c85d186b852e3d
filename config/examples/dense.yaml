# A denser carpet. Neighbours pass within 2 µm of each other.
run: dense
lattice:
  spacing_um: 14
