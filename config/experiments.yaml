# The comparison with experiments at full size: metachron run experiments --configfile THIS_FILE
run: experiments
experiments:
  colony_cilia: 1000
  colony_cycles: 120
  paramecium_sides: [16, 24, 32]
