# A made-up tissue of twelve multiciliated cells whose strokes fan out. Run it from the top of a checkout.
run: cells
coupling:
  model: many-body
tissue:
  path: config/examples/cells.csv
  cilia_per_cell: 12
  spacing_um: 1
  starts: 3
  cycles: 120
