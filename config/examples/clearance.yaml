# Transport against the ciliated share and the scatter of strokes: metachron run scan --configfile THIS_FILE
# The fluid is water, with no layer of mucus. A cell is a square of 16 cilia, far fewer than an airway cell has.
run: clearance
beat: {example: fulford-blake, source: fourier, length_um: 6, frequency_hz: 15}
lattice: {type: square, size: [48, 48], spacing_um: 1.5}
coupling: {model: many-body}
tissue: {imposed: random, starts: 2, cell_um: 6}
scan:
  key: tissue.coverage
  values: [0.25, 0.5, 0.75, 1]
  series: [{tissue.scatter_deg: 0}, {tissue.scatter_deg: 30}, {tissue.scatter_deg: 60}]
