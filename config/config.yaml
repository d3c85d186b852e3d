# Every key with its default. Edit this file, or put only the keys you change in one of your own and pass it with
# --configfile. Paths start from the folder you run in. Lengths are in µm and times in ms; ω0 is the beat's own
# angular frequency.

run: default              # outputs go to results/<run>/
seed: 1                   # fixes every random number, whatever the cores and chunks
shortcuts: on             # on | off: stop trajectories whose fate is certain, and skip starts that agree

beat:
  source: traces          # traces | centrelines | fourier
  path: null              # a file or folder; null: the bundled example
  example: paramecium     # paramecium | fulford-blake
  length_um: 10
  frequency_hz: 32
  top_path: null          # the top view, if it is in a file of its own
  columns: null           # names for a table without a header, such as [frame, x, y]
  cilium: null            # which one, if the file holds several: its id, track or sheet
  min_likelihood: 0.5     # points with a lower likelihood or score are dropped
  rows: auto              # auto | frames | points: what the rows of a matrix are
  angle_unit: auto        # auto | rad | deg: of tangent angles, or of the phase of centrelines
  period: null            # one beat in the units of the frame numbers; null: work it out
  order: auto             # auto | base_first | tip_first
  y_axis: auto            # auto | up | down: which way the image's y grows; auto: as the format or the image tells
  wall_angle_deg: 0       # the wall in the side view, anticlockwise from horizontal, cilium on its left; or auto
  harmonics: 4            # of the tangent in phase
  modes: 9                # of the tangent along the cilium

lattice:
  type: triangular        # triangular | square | custom | chain | cubic (Kuramoto only)
  size: [16, 16]          # cilia along each basis vector; one number for a chain, three for cubic
  spacing_um: 18
  rotation_deg: 0         # turns the lattice anticlockwise; the effective stroke stays along +y
  boundary: periodic      # periodic | open
  basis: null             # for custom: two vectors in units of spacing_um, such as [[1, 0], [0.3, 0.9]]

tissue:                   # the target `tissue`, with coupling.model: many-body
  path: null              # a table of cilia or cells; null: the lattice
  um_per_unit: null       # for a table in pixels
  y_axis: auto            # up | down: which way the table's y grows; auto is up for x_um, y_um
  cilia_per_cell: 1       # more than 1: each row of the table is a cell with so many
  spacing_um: 0.7         # of the cilia within a cell
  jitter_um: 0            # standard deviation added to each x and y
  jitter_deg: 0           # and to each stroke direction
  starts: 3
  cycles: 200             # the second half is measured
  start: random           # random | in-phase | a wave, such as {wavelength_um: 10.7, direction_deg: 90}
  checks: auto            # which of [smoothing, size, edges] to vary; auto: all three on a lattice of up to 64 cilia

coupling:
  model: hydrodynamic     # hydrodynamic (the paper's pair tables) | many-body (no cut-off) | kuramoto
  tolerance: 0.01         # of the many-body phase speeds, relative to their change by the coupling
  smoothing_um: auto      # many-body, where cilia can touch or stand irregularly; auto: a twentieth of the length
  steps: auto             # time steps in a cycle, if more are wanted than the model takes; a multiple of 4
  strength: 0.02          # Kuramoto only: the total coupling K, in ω0
  phase_shift_rad: 0      # Kuramoto only: δ; other than 0 gives the Sakaguchi-Kuramoto model

mechanics:                # the defaults are the paper's cilium: rigid, in water, with no friction but the fluid's
  efficiency: 1           # the share of a lone cilium's power that goes into water; the rest is lost within it
  viscosity_mpa_s: 1      # the drive stays as it is in water
  stiffness_pn_um2: null  # the bending stiffness EI; needs many-body, and an efficiency below 1
  modes: 2                # of bending, in each of two planes
  contact_um: null        # the range within which cilia repel each other; needs a stiffness

mesh:
  radius_um: 0.125
  along: 60               # panels along a cilium
  around: 8               # panels around it; even
  lift_um: 0.25           # the gap between the base and the wall
  panels: inscribed       # inscribed (the paper's) | matched: widened to drag like the round tube

friction:
  tables: null            # a folder of ready tables (ours or the published layout) skips the Stokes stages
  background: ring        # ring | none: resting cilia around the pair
  neighbours: auto        # auto | offsets in lattice vectors, such as [[1, 0], [0, 1], [-1, 1]]
  wall: exact             # exact (Blake's images) | disk (the paper's meshed wall; slower)
  wall_refinement: 1      # divides the edge lengths of the disk
  phases: 20              # in the grid; a multiple of 4
  order: auto             # of the Fourier tables; auto: 4, or more if Γii needs it, as for planar beats
  quadrature: 4           # order of the rules for touching panels; the others are graded with it
  tolerance: 1.0e-3       # of the low-rank coupling, relative to the largest Γij
  pairwise_draws: 20      # many-cilium solves that test the pairwise approximation
  compare_with: null      # a folder of tables to compare ours with

# Cycles are multiples of 25. A chunk is the number of trajectories in one job.
basins:
  trajectories: 400
  max_cycles: 4000
  chunk: 200

slice:                    # off-lattice starts, Fig. 3(b)
  points: 28              # along each side of the zone; an odd number puts starts on mirror lines, which they never leave
  inset_points: 16
  max_cycles: 10000
  chunk: 520

chimera:                  # Fig. S4
  start: [-0.05128205128205128, -0.5773502691896257]  # m·a/2π; the paper's (-2/39, -√3/3)
  near: [-0.182, 0.218]   # if that gives none, search here first: where the paper's carpet has chimeras with our tables
  cycles: 10000

disorder:                 # Fig. 3(c)
  spreads: [0.001, 0.0015, 0.002, 0.00225, 0.0025, 0.00275, 0.003, 0.00325]  # Δω/ω0
  sets: 16                # frequency sets for each spread
  starts: 1               # starts for each set
  max_cycles: 16000
  chunk: 128

scaling:                  # Figs. 2(c) and S3
  sizes: [8, 12, 16, 20, 24, 32, 48, 64]  # cilia along each side
  cells: [[16, 8], [8, 16], [32, 16], [16, 32], [64, 16], [16, 64]]  # non-square cells
  maps: [8, 16, 20]       # sizes of Fig. S3
  sampled_cilia: 400      # up to this many cilia, the dominant wave is found from basins
  trajectories: 32
  max_cycles: 6000

infinite:
  resolution: 30          # wave vectors along each side of the zone

reach:                    # the target `reach`: the cut-off beside no cut-off, from the same starts
  trajectories: 64
  max_cycles: 8000
  chunk: 16
  sizes: [8, 16, 24, 32, 48, 64, 96, 128]  # cilia along each side, for the relaxation time

packing:                  # the target `packing`
  resolution: 24          # wave vectors along each side of the zone

noise:                    # the target `noise`
  quality_factor: [10000, 2000, 1000, 700, 600, 500, 400, 250]  # ω0/2D
  diffusion_per_ms: null  # or the levels as D in rad²/ms, which then replace quality_factor
  sizes: [8, 16, 32]
  replicas: 4
  cycles: 4000            # the first half is discarded

scan:                     # the target `scan`
  key: lattice.spacing_um # any numeric key of beat, lattice, tissue, coupling, mesh, friction or basins, or seed
  values: [14, 16, 18, 20]
  cycles: null            # for a tissue: tissue.cycles at each of the values
  measured: []            # points to draw, such as [{label: mine, value: 3, wavelength_um: 11, direction_deg: 90}]

animation:                # the target `animation`
  frames: 96
  cycles: 2400
