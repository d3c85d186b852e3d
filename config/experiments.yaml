# The comparison with experiments at full size: metachron run experiments --configfile THIS_FILE
run: experiments
experiments:
  colony_cilia: 1000
  colony_cycles: 120
  colony_starts: 3
  paramecium_sides: [16, 24, 32]
  imposed_strokes_deg: [-32, -10, -4, 4, 10, 32]
  free_strokes_deg: [-10, 10]
