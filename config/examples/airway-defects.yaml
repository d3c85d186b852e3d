# Transport against the share of immotile cilia and the amplitude: metachron run scan --configfile THIS_FILE
# This explores a model, and is no diagnostic tool. The fluid is water with no mucus, the beat is a formula for an
# airway cilium, and the cilia are moved at random phases, far more sparsely than they stand on a real cell.
run: airway-defects
beat: {example: fulford-blake, source: fourier, length_um: 6, frequency_hz: 15}
lattice: {type: square, size: [20, 20], spacing_um: 1.5}
coupling: {model: many-body}
tissue: {imposed: random, starts: 3}
scan:
  key: tissue.immotile_share
  values: [0, 0.2, 0.4, 0.6, 0.8]
  second_key: beat.amplitude
  second_values: [0.4, 0.7, 1]
