# Every key with its default. Edit this file, or put only the keys you change in one of your own and pass it with
# --configfile. Paths start from the folder you run in. Lengths are in µm and times in ms; ω0 is the beat's own
# angular frequency. A chunk is the number of trajectories in one job, and a sweep's cycles are multiples of 25.

run: default              # outputs go to results/<run>/
seed: 1                   # fixes every random number, whatever the cores and chunks
shortcuts: on             # on | off: stop trajectories whose fate is certain

beat:                     # the shape of a cilium over its cycle, and how its file is read
  source: traces          # traces | centrelines | fourier
  path: null              # a file or folder; null: the bundled example
  example: paramecium     # paramecium | fulford-blake | volvox | chlamydomonas
  length_um: null         # the length of a cilium; null: as the beat's file states, or else 10
  frequency_hz: null      # the frequency of a lone cilium in water; null: as the table of cilia or the beat's file
                          # states, or else 32
  top_path: null          # the top view, if it is in a file of its own
  y_path: null            # the matrix of y, if path holds that of x alone
  z_path: null            # the matrix of z, for a beat in three dimensions
  columns: null           # names for a table without a header, such as [frame, x, y]
  cilium: null            # which one, if the file holds several: its id, track or sheet
  min_likelihood: 0.5     # points with a lower likelihood or score are dropped
  rows: auto              # auto | frames | points: what the rows of a matrix are
  matrix: auto            # auto | angles: a lone matrix holds tangent angles, whatever its name
  axes: null              # of points in space: the file's axes that are our x, y and z, such as [y, -x, z]
  angle_unit: auto        # auto | rad | deg: of tangent angles, or of the phase of centrelines
  period: null            # one beat in the units of the frame numbers; null: work it out
  order: auto             # auto | base_first | tip_first
  y_axis: auto            # up | down: which way the image's y grows; auto: as the file tells
  wall_angle_deg: 0.0     # the wall in the side view, anticlockwise from horizontal, cilium on its left; or auto
  upright: true           # false: keep the beat as traced, with x along the surface and y outwards, even if it reaches
                          # behind its base
  harmonics: 4            # the number of Fourier harmonics of the tangent, in phase
  modes: 9                # the number of polynomials for the tangent, along the cilium
  amplitude: 1            # scales the angle between each tangent and its mean direction
  sideways: 1             # scales the motion out of the plane of the stroke; 0 makes the beat planar, and -1 mirrors it
  lean_deg: 0             # tilts the whole beat towards its effective stroke
  effective_share: null   # the share of the cycle that the effective stroke takes; null: as traced
  refit: 0                # from 1 on, the number of a random change of the beat by its tracing error
  tracing_error: null     # the rms size of that change, as a share of the length; null: the fit's residual, but at
                          # least 0.01
beats: {}                 # further beats by name, each with the keys in which it differs from `beat`, such as {stiff:
                          # {amplitude: 0.4}}
conditions: {}            # the target `compare`: named sets of changed keys, such as {healthy: {}, stiff:
                          # {beat.amplitude: 0.4}}

lattice:                  # where the cilia stand, unless a table, a video, a sphere or a body says
  type: triangular        # triangular | square | custom | chain | cubic (off the wall)
  size: [16, 16]          # cilia along each basis vector: one, two or three numbers
  spacing_um: 18          # between neighbouring cilia
  rotation_deg: 0         # turns the lattice anticlockwise; the stroke stays along +y
  boundary: periodic      # periodic | open
  basis: null             # for custom: two vectors in spacings, as [[1, 0], [0.3, 0.9]]

tissue:                   # the target `tissue`
  path: null              # a table of cilia or cells; null: the lattice
  boundary: open          # open | periodic: a table's cilia then stand on points of `lattice`, and repeat with its box
  um_per_unit: null       # for a table in pixels
  y_axis: auto            # up | down: which way the table's y grows; auto is up for x_um, y_um
  columns: null           # its headers as ours, such as {Theta: stroke, Z: ignore}
  image: null             # which one, if the table holds several images
  angle_unit: auto        # auto | rad | deg
  angle_zero_deg: null    # where an angle of 0 points, anticlockwise from +x
  angle_sense: auto       # anticlockwise | clockwise, as seen in the picture
  stroke_towards_deg: null  # roughly where strokes point, if the angles are axes; as-given if they are directions
  decimal_mark: auto      # auto | point | comma
  encoding: null          # of a table that is not Unicode, such as cp1250
  cilia_per_cell: 1       # more than 1: each row of the table is a cell with so many
  spacing_um: 0.7         # of the cilia within a cell
  jitter_um: 0            # standard deviation added to each x and y
  jitter_deg: 0           # standard deviation added to each cilium's stroke direction
  coverage: 1             # the share of the cells that keep their cilia
  scatter_deg: 0          # standard deviation added to each cell's stroke direction
  cell_um: null           # for coverage, scatter_deg and the shares, cells are squares of this side; null: a table's
                          # cells, or single cilia
  detuned_share: 0        # the share of the cells, chosen at random, whose cilia beat at another frequency
  detuning: 0.01          # their frequency less that of the others, over that of the others
  frequencies: null       # a list with each cilium's frequency in ω0, row by row of the lattice; null: all are 1
  immotile_share: 0       # the share of the cilia, chosen at random, that do not beat
  beat_shares: {}         # the shares, chosen at random, that have the named `beats`, such as {stiff: 0.3}
  shares_of: cilia        # cilia | cells: what immotile_share and beat_shares choose
  wall: true              # false: the bases are held in open fluid
  imposed: null           # in-phase | random | video | a wave, as for start: the cilia are moved so; null: they beat
                          # freely
  starts: 3               # the number of starts of a free run, or draws of imposed random phases
  cycles: 200             # for which each start is followed; the second half is measured
  start: random           # random | in-phase | a wave, such as {wavelength_um: 10.7, direction_deg: 90}
  checks: auto            # which of [smoothing, size, edges, drive, bending, beat, resolution] to vary, or all; auto:
                          # all on a lattice, sphere or body of up to 64 cilia, and otherwise the smoothing and a body's
                          # resolution

sphere:                   # with a radius, the cilia stand on a sphere
  radius_um: null         # null: no sphere
  cilia: 640              # their number, spread evenly
  latitudes_deg: [-90, 90]  # between which they stand; 90 is the front, and equal ones give a ring
  path: null              # a table of bases, in place of cilia and latitudes_deg
  front: null             # its direction in a table's x, y and z; null: +z
  stroke_deg: 0           # turns the strokes from the rearward meridian, anticlockwise
  frequency_gradient: 0   # the front's frequency less the rear's, over the beat's; linear in latitude
  free: true              # false: the body is held

body:                     # with semi-axes, an outline or a mesh, the cilia stand on that body
  semi_axes_um: null      # an ellipsoid, by its semi-axes along x, y and z; z is the front
  outline_um: null        # a surface of revolution, by points [z, radius] from one pole to the other; +z is the front
  path: null              # a closed mesh in an STL, PLY or OBJ file
  um_per_unit: null       # the length of the mesh's unit, which has to be given
  front: null             # the front's direction in the mesh's axes, which has to be given
  smoothing_um: null      # the length over which the mesh is smoothed; null: from its size and its roughness
  cilia: 640              # their number; or their bases, such as [[1, 0, 3], [-1, 0, 3]], in the shape's unit and axes
  latitudes_deg: [-90.0, 90.0]  # the latitudes between which a number of cilia is spread, or a list of such bands; 90
                                # is the front
  rows: null              # the number of rows along the meridians; null: spread evenly
  cilia_path: null        # a table of bases, in place of cilia, latitudes_deg and rows
  stroke_deg: 0           # turns the strokes from the rearward meridian, anticlockwise
  frequency_gradient: 0   # the front's frequency less the rear's, over the beat's; linear in latitude
  free: true              # true: the body swims; false: it is held
  resolution: 1           # scales the number of nodes along the surface in the Stokes solve

mouth:                    # the target `feeding`: the flow and the tracers that reach a disc
  centre: null            # the disc's centre, in the unit and the axes of the body's shape; null: no mouth
  radius_um: 5            # the disc's radius
  normal: null            # the way in which the disc faces, out of the mouth; null: as the nearest surface
  cycles: 20              # for so many beats tracers are followed, to see whether they return
  tracers: 1024           # the number of tracers

coupling:                 # how the cilia feel each other
  model: hydrodynamic     # hydrodynamic (the paper's pair tables) | many-body (no cut-off) | averaged (the mean of
                          # either over the beat: fast, but approximate) | kuramoto (a sine coupling)
  cut_off: true           # true: the averaged model is that of the pair tables; false: that of the many-body model
  tolerance: 0.01         # the many-body model's error in the phase speeds, as a share of their change by coupling
  smoothing_um: auto      # the radius of the beads of cilia that can touch; auto: a twentieth of the length
  steps: auto             # time steps in a cycle, if more are wanted; a multiple of 4
  strength: 0.02          # of a sine coupling: the total K, in ω0
  phase_shift_rad: 0      # the phase shift δ of a sine coupling, as in Sakaguchi's model

mechanics:                # the defaults are the paper's cilium: rigid, and in water
  efficiency: 1           # the share of a lone cilium's power that goes into water
  viscosity_mpa_s: 1      # of the fluid; the drive stays as it is in water
  stiffness_pn_um2: null  # the bending stiffness EI; needs an efficiency below 1
  modes: 2                # the number of bending modes in each of two planes
  contact_um: null        # the range within which cilia repel; needs a stiffness
  bend_relaxation: 0.16   # the shortest time in which a bend relaxes, in 1/ω0; assumed
  bend_limit_rad: 1.5     # the bend beyond which a cilium's drive does not bend it; assumed
  drive: alone            # where a cilium follows its traced beat: alone | random (among neighbours) | in-phase | in a
                          # wave

flow:                     # an outside flow, for the many-body model
  shear_per_s: null       # the shear rate over a wall
  speed_um_per_s: null    # the speed of a uniform stream, around a body or in open fluid
  direction_deg: 90       # anticlockwise from +x
  elevation_deg: 0        # of a stream, towards +z
  frequency_hz: 0         # it varies as cos(2πft); 0: steady

fields:                   # the target `fields`: flow fields and tracers
  resolution: 48          # points along each side of the two planes
  tracer_cycles: 10       # for which the drawn tracers are followed

locking:                  # the target `locking`: the range in which a flow entrains the beat
  amplitudes: [0.25, 0.5, 0.75, 1]  # as multiples of the one under `flow`

video:                    # the target `video`
  path: null              # a file or a folder of frames; a list or a pattern for many; null: the tissue's film
  fps: null               # frames a second; null: from the file
  um_per_pixel: null      # null: from the file
  channel: null           # which one, from 1, if there are several; or a .mat file's variable
  series: null            # which series or stage position, from 1, if there are several
  axes: auto              # auto | tyx | txy | yxt | xyt: the order of an array's axes
  hyphen: auto            # auto | minus | separator: what one before a frame's number is
  region: null            # measure only there: an ImageJ ROI, or corners in pixels, such as [[10, 20], [200, 90]]
  line: null              # measure the wave along this line: an ImageJ ROI, or points in pixels
  view: auto              # auto | top | side: whether cilia are a carpet, or a band seen from the side
  drift: auto             # auto | sample | debris: what it is that moves through the field
  readout_ms: null        # from the top row to the bottom one under a rolling shutter; 0 for a global one; null: not
                          # known
  band_hz: null           # where to look for the beat, such as [3, 40]; null: everywhere
  block_um: 1             # phases are averaged over squares of this side
  cilia_per_um2: null     # for a prediction: the density where the video beats
  stroke_deg: null        # for a prediction: the effective stroke, anticlockwise from +x as seen

film:                     # the target `film`: the tissue as a microscope would record it
  fps: 300                # a prediction is filmed at the video's own rate and pixel size
  um_per_pixel: 0.3       # the size of a pixel
  blur_um: 1              # standard deviation of the optics' blur
  noise: 0.01             # of each pixel, over the brightness of the background
  cycles: 40              # after the end of the first start
  view: top               # top | side: from above, or along y at the middle row
  exposure: 1             # the share of a frame for which the shutter is open; at least an eighth is drawn
  readout: 0              # the share of a frame that a rolling shutter takes from top to bottom
  flicker: 0              # the amplitude of the lamp's flicker, over its brightness
  flicker_hz: 100         # the frequency of that flicker
  vibration_um: 0         # the amplitude of the stage's vibration
  vibration_hz: 24.5      # the frequency of that vibration
  drift_um_per_s: [0, 0]  # of the stage, to the right and upwards
  texture: 0              # the standard deviation of the still background, over its brightness

mesh:                     # the tube of boundary elements around a cilium
  radius_um: 0.125        # of a cilium
  along: 60               # panels along a cilium
  around: 8               # panels around it; even
  lift_um: 0.25           # the gap between the base and the wall
  panels: inscribed       # inscribed (the paper's) | matched to the tube's drag

friction:                 # the Stokes solves, and the tables that are fitted to them
  tables: null            # a folder of ready tables (ours or the published) skips the solves
  background: ring        # ring | none: resting cilia around the pair
  neighbours: auto        # auto | offsets such as [[1, 0], [0, 1]]
  wall: exact             # exact (Blake's images) | disk (the paper's meshed wall; slower)
  wall_refinement: 1      # divides the edge lengths of the disk
  phases: 20              # the number of phases at which Stokes flow is solved; a multiple of 4
  order: auto             # of the Fourier tables; auto: 4, or more if Γii needs it
  quadrature: 4           # order of the rules for touching panels
  tolerance: 0.001        # of the low-rank coupling, over the largest Γij
  pairwise_draws: 20      # many-cilium solves that test the pairwise approximation
  compare_with: null      # a folder of tables to compare ours with

basins:                   # the waves that random starts reach, Fig. 3(a)
  trajectories: 400       # the number of random starts
  max_cycles: 4000        # after which a start that has not settled is given up
  chunk: 200              # the number of starts in one job

slice:                    # off-lattice starts, Fig. 3(b)
  points: 28              # along each side of the zone; an odd number puts starts on mirror lines
  inset_points: 16        # along each side of the magnified part
  max_cycles: 10000       # after which a start that has not settled is given up
  chunk: 520              # the number of starts in one job

chimera:                  # Fig. S4
  start: [-0.05128205128205128, -0.5773502691896257]  # m·a/2π; the paper's (-2/39, -√3/3)
  near: [-0.182, 0.218]   # if that gives none, search here first: where our tables have chimeras
  cycles: 10000           # for which each start is followed

disorder:                 # Fig. 3(c)
  spreads: [0.001, 0.0015, 0.002, 0.00225, 0.0025, 0.00275, 0.003, 0.00325]  # standard deviations of the cilia's own
                                                                             # frequencies, in ω0
  sets: 16                # frequency sets for each spread
  starts: 1               # starts for each set
  max_cycles: 16000       # after which a start that has not settled is given up
  chunk: 128              # the number of starts in one job

scaling:                  # Figs. 2(c) and S3
  sizes: [8, 12, 16, 20, 24, 32, 48, 64]  # cilia along each side
  cells: [[16, 8], [8, 16], [32, 16], [16, 32], [64, 16], [16, 64]]  # further boxes whose two sides differ
  maps: [8, 16, 20]       # sizes of Fig. S3
  sampled_cilia: 400      # up to this many cilia, the dominant wave is found from basins
  trajectories: 32        # the number of random starts
  max_cycles: 6000        # after which a start that has not settled is given up

infinite:                 # the target `infinite`: stability in the limit of a large carpet
  resolution: 30          # wave vectors along each side of the zone

reach:                    # the target `reach`: the cut-off beside no cut-off
  trajectories: 64        # the number of random starts
  max_cycles: 8000        # after which a start that has not settled is given up
  chunk: 16               # the number of starts in one job
  sizes: [8, 16, 24, 32, 48, 64, 96, 128]  # cilia along each side, for the relaxation time

pumping:                  # the target `pumping`
  side: 12                # for cilia that can touch, the waves of a box of at most this side are imposed

experiments:              # the target `experiments`
  colony_cilia: 200       # of the Volvox colony; a smaller one keeps their spacing
  colony_cycles: 160      # for which each colony is followed
  paramecium_sides: [16, 24]  # of the periodic boxes at 2 µm
  paramecium_cycles: 200  # for which each start is followed
  starts: 2               # for each Paramecium box
  modes: [1, 3]           # other numbers of bending modes, for which the calibration is repeated
  relaxations: [0.08, 0.32]  # other relaxation times of a bend, in 1/ω0, for the same purpose

packing:                  # the target `packing`
  resolution: 24          # wave vectors along each side of the zone

noise:                    # the target `noise`
  quality_factor: [10000, 2000, 1000, 700, 600, 500, 400, 250]  # the levels of noise, as ω0/2D for the phase diffusion
                                                                # constant D
  diffusion_per_ms: null  # the levels as D in rad²/ms, which then replace quality_factor
  sizes: [8, 16, 32]      # cilia along each side
  replicas: 4             # independent runs at each size and level
  cycles: 4000            # the first half is discarded

scan:                     # the target `scan`
  values: [14, 16, 18, 20]  # those that the scanned key takes
  cycles: null            # for a tissue: tissue.cycles at each of the values
  series: []              # a curve for each change, such as [{lattice.boundary: open}]
  measured: []            # points to draw, such as [{label: mine, value: 3, wavelength_um: 11, direction_deg: 90}]
  second_key: null        # a second numeric key, which turns the scan into a map; null: none
  second_values: null     # those that the second key takes
  checked_points: 3       # how many points of an averaged scan are checked in the exact model
  checked_starts: 8       # how many random starts the exact model follows at each of those, and in each averaged
                          # condition
  key: lattice.spacing_um  # what is scanned: any numeric key that the wave or the tissue depends on

animation:                # the target `animation`
  frames: 96              # the number of frames
  cycles: 2400            # that the animation of a lattice spans

retrieve:                 # the target `retrieve`: the authors' data, as REPOSITORY@COMMIT
  traces: https://github.com/icemtel/reconstruct3d_opt@1b9ac9498cab5e3880025a4ab0b10d6c3de69a6c  # the traced beat
  shapes: https://github.com/icemtel/stokes@022de2417919a18ed5b0262111e430384053137d  # the reconstructed shapes
  tables: https://github.com/icemtel/carpet@5905e02ab0e44822829a672955dccad3e09eea07  # the friction tables
