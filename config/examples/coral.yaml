# The planar beat of an Acropora millepora larva, traced by hand for Poon et al. 2022. The traces are not shipped: get
# trace_realunits_1.csv from github.com/timwestwood/fit_cilium_beat_pattern_to_data, and add
#   --config 'beat={path: trace_realunits_1.csv}'
run: coral
beat:
  columns: [point, x, y, frame]
  wall_angle_deg: auto
  length_um: 21.6
friction:
  phases: 32  # the stroke is brief
lattice:
  spacing_um: 46
