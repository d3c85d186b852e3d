# The planar airway beat of Fulford & Blake (1986). It has stable waves, but stays disordered from random phases.
run: fulford-blake
beat:
  source: fourier
  example: fulford-blake
friction:
  phases: 24  # the beat all but stops between its strokes
