"""What the validation tests demand, in one place. Relative unless a unit is given."""

SHAPE_RMS, SHAPE_WORST, ROUND_TRIP = 0.01, 0.03, 0.005  # of the cilium's length
SELF_FRICTION, PAIR_FRICTION, RECIPROCITY = 0.025, 0.04, 1e-6
LOW_RANK = 1e-3  # of the largest Γij
FREE_BODY, NEAR_WALL, WALL_MODELS = 0.01, 0.02, 0.02
FREQUENCY, EXPONENT, ONE_CYCLE = 1e-6, 1e-6, 1e-6  # in ω0, per cycle, in rad
DECAY_RATE = 0.01
PUMPING = 0.05
MANY_BODY = 0.01  # of the rms change of the phase speeds by the coupling
FILAMENTS = 0.05  # the same, for chains of beads against boundary elements
