# Every key with its default. Edit this file, or put only the keys you change in one of your own and pass it with
# --configfile. Paths start from the folder you run in. Lengths are in µm, and ω0 is the beat's own angular
# frequency. The values that a key may take are in square brackets; null means that it is not set.

run: default              # the name of the run, whose results go to results/<run>/ [text]
seed: 1                   # the seed that fixes every random number, whatever the cores and chunks [integer ≥0]
shortcuts: on             # whether starts are stopped early once their fate is certain [on or off]

beat:                     # the shape of a cilium over its cycle, and how its file is read
  source: traces          # what the file holds: traces in one or two views, centrelines in space, or Fourier
                          # coefficients [traces, centrelines or fourier]
  path: null              # the file or folder of the beat; null: a bundled beat [text]
  example: paramecium     # the bundled beat that is used if there is no path [paramecium, fulford-blake, volvox or
                          # chlamydomonas]
  length_um: null         # the length of a cilium; null: as the beat's file states, or else 10 [number >0]
  frequency_hz: null      # the frequency of a lone cilium in water; null: as the table of cilia or the beat's file
                          # states, or else 32 [number >0]
  top_path: null          # the file of the top view, if it has one of its own [text]
  y_path: null            # the file with the matrix of y, if path holds that of x alone [text]
  z_path: null            # the file with the matrix of z, for a beat in three dimensions [text]
  columns: null           # the names of the columns of a table without a header, such as [frame, x, y] [list of text]
  cilium: null            # the id, track or sheet of the cilium to take, if the file holds several [text]
  min_likelihood: 0.5     # the likelihood or score below which a traced point is dropped [number 0 to 1]
  rows: auto              # whether each row of a matrix is a frame or a point [auto, frames or points]
  matrix: auto            # angles: a lone matrix holds tangent angles, whatever its name [auto or angles]
  axes: null              # the file's axes that are our x, y and z, such as [y, -x, z], if its points are in space
                          # [list of 3 x, y, z, -x, -y or -z]
  angle_unit: auto        # the unit of tangent angles, or of the phase of centrelines [auto, rad or deg]
  period: null            # the duration of one beat, in the units of the frame numbers; null: it is found from the
                          # shapes [number >0]
  order: auto             # the end of the cilium at which the points of a trace begin [auto, base_first or tip_first]
  y_axis: auto            # the way in which the image's y grows; auto: as the file tells [auto, up or down]
  wall_angle_deg: 0.0     # the angle of the wall in the side view, anticlockwise from horizontal, with the cilium on
                          # its left [auto or number]
  upright: true           # false: keep the beat as traced, with x along the surface and y outwards, even if it reaches
                          # behind its base [true or false]
  harmonics: 4            # the number of Fourier harmonics with which the tangent is fitted in time [integer 1 to 16]
  modes: 9                # the number of polynomials with which the tangent is fitted along the cilium [integer 2 to
                          # 24]
  amplitude: 1            # the factor on the angle between each tangent and its mean direction [number 0.01 to 3]
  sideways: 1             # the factor on the motion out of the plane of the stroke; 0 makes the beat planar, and -1
                          # mirrors it [number -3 to 3]
  lean_deg: 0             # the angle by which the whole beat is tilted towards its effective stroke [number -90 to 90]
  effective_share: null   # the share of the cycle that the effective stroke takes; null: as traced [number 0.15 to
                          # 0.85]
  refit: 0                # the number of a random change of the beat by its tracing error; 0: none [integer ≥0]
  tracing_error: null     # the rms size of a refit, as a share of the length; null: the fit's residual, but at least
                          # 0.01 [number 0.001 to 0.08]
beats: {}                 # further beats by name, each with the keys in which it differs from `beat`, such as {stiff:
                          # {amplitude: 0.4}} [mapping]
conditions: {}            # named sets of changed keys for the target `compare`, such as {healthy: {}, stiff:
                          # {beat.amplitude: 0.4}} [mapping]

lattice:                  # where the cilia stand, unless a table, a video, a sphere or a body says
  type: triangular        # the kind of lattice; a cubic one has no wall, and takes only a sine coupling [triangular,
                          # square, custom, chain or cubic]
  size: [16, 16]          # the number of cilia along each basis vector [list of integers ≥1]
  spacing_um: 18          # the distance between neighbouring cilia [number >0]
  rotation_deg: 0         # the angle by which the lattice is turned anticlockwise; the stroke stays along +y [number]
  boundary: periodic      # whether the lattice repeats in all directions, or ends at its edges [periodic or open]
  basis: null             # the two vectors of a custom lattice, in spacings, such as [[1, 0], [0.3, 0.9]] [list of 2
                          # lists of 2 numbers]

tissue:                   # the target `tissue`
  path: null              # the file with a table of cilia or cells; null: the cilia stand on the lattice [text]
  boundary: open          # the edges of a table; if periodic, its cilia stand on points of `lattice`, and repeat with
                          # its box [periodic or open]
  um_per_unit: null       # the length of a pixel, for a table in pixels [number >0]
  y_axis: auto            # the way in which the table's y grows; auto is up for columns named x_um and y_um [auto, up
                          # or down]
  columns: null           # what the table's headers stand for, such as {Theta: stroke, Z: ignore} [mapping]
  image: null             # the image to take, if the table holds several [text, integer or list of text or integers]
  angle_unit: auto        # the unit of the table's angles [auto, rad or deg]
  angle_zero_deg: null    # the direction of the table's angle 0, anticlockwise from +x [number]
  angle_sense: auto       # the sense in which the table's angles grow, as seen in the picture [auto, anticlockwise or
                          # clockwise]
  stroke_towards_deg: null  # the rough direction of the strokes, if the angles are axes; as-given if they are
                            # directions [as-given or number]
  decimal_mark: auto      # the mark before the decimals in the table [auto, point or comma]
  encoding: null          # the encoding of a table that is not Unicode, such as cp1250 [text]
  cilia_per_cell: 1       # the number of cilia for each row of the table; with more than one, each row is a cell
                          # [integer 1 to 1,000]
  spacing_um: 0.7         # the distance between the cilia within a cell [number >0]
  jitter_um: 0            # the standard deviation of a random shift of each cilium along x and along y [number ≥0]
  jitter_deg: 0           # the standard deviation of a random turn of each cilium's stroke [number ≥0]
  coverage: 1             # the share of the cells that keep their cilia [number >0 and ≤1]
  scatter_deg: 0          # the standard deviation of a random turn of each cell's strokes [number ≥0]
  cell_um: null           # the side of the square cells for coverage, scatter_deg and the shares; null: a table's
                          # cells, or single cilia [number >0]
  detuned_share: 0        # the share of the cells, chosen at random, whose cilia beat at another frequency [number 0 to
                          # 1]
  detuning: 0.01          # the relative change of the frequency in the detuned cells [number -0.5 to 1]
  frequencies: null       # each cilium's frequency in ω0, row by row of the lattice; null: all are 1 [list of numbers
                          # 0.5 to 1.8]
  immotile_share: 0       # the share of the cilia, chosen at random, that do not beat [number ≥0 and <1]
  beat_shares: {}         # the shares of the cilia, chosen at random, that have the named `beats`, such as {stiff: 0.3}
                          # [mapping]
  shares_of: cilia        # whether immotile_share and beat_shares choose single cilia or whole cells [cilia or cells]
  wall: true              # whether the cilia stand on a wall; false: their bases are held in open fluid [true or false]
  imposed: null           # the phases with which the cilia are moved, where a wave is given as for start; null: they
                          # beat freely [in-phase, random, video or wave]
  starts: 3               # the number of starts of a free run, or of draws of imposed random phases [integer 1 to
                          # 1,000]
  cycles: 200             # the number of beats for which each start is followed; the second half is measured [integer 4
                          # to 100,000]
  start: random           # the phases from which a free run starts; a wave is given as {wavelength_um: 10.7,
                          # direction_deg: 90} [random, in-phase or wave]
  checks: auto            # the choices to vary; auto: all for up to 64 cilia on a lattice or a body, and otherwise
                          # smoothing and resolution [auto, all or list of smoothing, size, edges, drive, bending,
                          # efficiency, beat or resolution]

sphere:                   # with a radius, the cilia stand on a sphere
  radius_um: null         # the radius of the sphere; null: there is none [number >0]
  cilia: 640              # the number of cilia, which are spread evenly [integer 1 to 20,000]
  latitudes_deg: [-90, 90]  # the latitudes between which the cilia stand; 90 is the front, and two equal ones give a
                            # ring [list of 2 numbers -90 to 90]
  path: null              # the file with a table of bases, in place of cilia and latitudes_deg [text]
  front: null             # the direction of the front in the table's axes; null: +z [list of 3 numbers]
  stroke_deg: 0           # the angle of the strokes, anticlockwise from the rearward meridian [number]
  frequency_gradient: 0   # the front's frequency less the rear's, as a share of the beat's; it changes linearly with
                          # latitude [number -1 to 1]
  free: true              # whether the sphere swims; false: it is held [true or false]

body:                     # with semi-axes, an outline or a mesh, the cilia stand on that body
  semi_axes_um: null      # the semi-axes of an ellipsoid along x, y and z; +z is the front [list of 3 numbers >0]
  outline_um: null        # the points [z, radius] of a surface of revolution, from one pole to the other; +z is the
                          # front [list of lists of 2 numbers]
  path: null              # the STL, PLY or OBJ file of a closed mesh [text]
  um_per_unit: null       # the length of the mesh's unit, which has to be given [number >0]
  front: null             # the front's direction in the mesh's axes, which has to be given [list of 3 numbers]
  smoothing_um: null      # the length over which the mesh is smoothed; null: from its size and its roughness [number
                          # >0]
  cilia: 640              # the number of cilia, or their bases in the shape's unit and axes, such as [[1, 0, 3], [-1,
                          # 0, 3]] [integer 1 to 20,000 or list of lists of 3 numbers]
  latitudes_deg: [-90.0, 90.0]  # the latitudes between which a number of cilia is spread, or a list of such bands; 90
                                # is the front [list of 2 numbers -90 to 90 or list of lists of 2 numbers -90 to 90]
  rows: null              # the number of rows along the meridians; null: spread evenly [integer 1 to 1,000]
  cilia_path: null        # the file with a table of bases, in place of cilia, latitudes_deg and rows [text]
  stroke_deg: 0           # the angle of the strokes, anticlockwise from the rearward meridian [number]
  frequency_gradient: 0   # the front's frequency less the rear's, as a share of the beat's; it changes linearly with
                          # latitude [number -1 to 1]
  free: true              # whether the body swims; false: it is held [true or false]
  resolution: 1           # the factor on the number of nodes along the surface in the Stokes solve [number 0.5 to 3]

mouth:                    # the target `feeding`: the flow and the tracers that reach a disc
  centre: null            # the disc's centre, in the unit and the axes of the body's shape; null: no mouth [list of 3
                          # numbers]
  radius_um: 5            # the disc's radius [number >0]
  normal: null            # the way in which the disc faces, out of the mouth; null: as the nearest surface [list of 3
                          # numbers]
  cycles: 20              # the number of beats for which tracers are followed, to see whether they return [integer 2 to
                          # 1,000]
  tracers: 1024           # the number of tracers [integer 64 to 100,000]

coupling:                 # how the cilia feel each other
  model: hydrodynamic     # hydrodynamic (the paper's pair tables) | many-body (no cut-off) | averaged (the mean of
                          # either over the beat: fast, but approximate) | kuramoto (a sine coupling) [hydrodynamic,
                          # many-body, averaged or kuramoto]
  cut_off: true           # whether the averaged model is that of the pair tables; false: it is that of the many-body
                          # model [true or false]
  tolerance: 0.01         # the many-body model's error in the phase speeds, as a share of their change by coupling
                          # [number 0.0001 to 0.1]
  smoothing_um: auto      # the radius of the beads of cilia that can touch; auto: a twentieth of the length [auto or
                          # number >0]
  steps: auto             # the least number of time steps in a cycle [auto or integer 16 to 4,096 in steps of 4]
  strength: 0.02          # the total strength K of a sine coupling, in ω0 [number -0.5 to 0.5]
  phase_shift_rad: 0      # the phase shift δ of a sine coupling, as in Sakaguchi's model [number]

mechanics:                # the defaults are the paper's cilium: rigid, and in water
  efficiency: 1           # the share of a lone cilium's power that goes into water [number 0.01 to 1]
  viscosity_mpa_s: 1      # the viscosity of the fluid; the drive stays as it is in water [number 0.1 to 1,000]
  stiffness_pn_um2: null  # the bending stiffness EI, which needs an efficiency below 1; null: the cilia are rigid
                          # [number >0]
  modes: 2                # the number of bending modes in each of two planes [integer 1 to 4]
  contact_um: null        # the distance within which cilia repel each other, which needs a stiffness; null: they do not
                          # [number >0]
  bend_relaxation: 0.16   # the shortest time in which a bend relaxes, in 1/ω0; assumed [number 0.02 to 5]
  bend_limit_rad: 1.5     # the bend beyond which a cilium's drive does not bend it; assumed [number 0.5 to 2]
  drive: alone            # where a cilium follows its traced beat: alone, or among neighbours at random phases, in
                          # phase or in a wave [alone, random, in-phase or wave]

flow:                     # an outside flow, for the many-body model
  shear_per_s: null       # the shear rate over a wall [number]
  speed_um_per_s: null    # the speed of a uniform stream, around a body or in open fluid [number]
  direction_deg: 90       # the direction of the flow, anticlockwise from +x [number]
  elevation_deg: 0        # the angle by which a stream is tilted towards +z [number -90 to 90]
  frequency_hz: 0         # the frequency f of a flow that varies as cos(2πft); 0: it is steady [number ≥0]

fields:                   # the target `fields`: flow fields and tracers
  resolution: 48          # the number of points along each side of the two planes [integer 8 to 400]
  tracer_cycles: 10       # the number of beats for which the drawn tracers are followed [integer 1 to 1,000]

locking:                  # the target `locking`: the range in which a flow entrains the beat
  amplitudes: [0.25, 0.5, 0.75, 1]  # the amplitudes of the flow, as multiples of the one under `flow` [list of numbers
                                    # >0]

video:                    # the target `video`
  path: null              # the file or the folder of frames, or a list or a pattern for many; null: the tissue's film
                          # [text or list of text]
  fps: null               # the number of frames in a second; null: as the file states [number ≥1]
  um_per_pixel: null      # the size of a pixel; null: as the file states [number 0.001 to 100]
  channel: null           # the channel to take, counted from 1, or the variable of a .mat file [integer ≥1 or text]
  series: null            # the series or stage position to take, counted from 1 [integer ≥1]
  axes: auto              # the order of the axes of an array [auto, tyx, txy, yxt or xyt]
  hyphen: auto            # whether a hyphen before a frame's number is a minus or a separator [auto, minus or
                          # separator]
  region: null            # the region to measure, as an ImageJ ROI or as corners in pixels, such as [[10, 20], [200,
                          # 90]] [list of lists of 2 numbers or text]
  line: null              # the line along which the wave is measured, as an ImageJ ROI or as points in pixels [list of
                          # lists of 2 numbers or text]
  view: auto              # whether the cilia are a carpet seen from the top, or a band seen from the side [auto, top or
                          # side]
  drift: auto             # what it is that moves through the field of view [auto, sample or debris]
  readout_ms: null        # the time from the top row to the bottom one under a rolling shutter; 0: a global shutter;
                          # null: not known [number 0 to 1,000]
  band_hz: null           # the frequencies between which the beat is looked for, such as [3, 40]; null: all [list of 2
                          # numbers >0]
  block_um: 1             # the side of the squares over which the phases are averaged [number >0]
  cilia_per_um2: null     # the density of the cilia that a prediction puts where the video beats [number >0]
  stroke_deg: null        # the direction of a prediction's effective stroke, anticlockwise from +x as seen [number]

film:                     # the target `film`: the tissue as a microscope would record it
  fps: 300                # the number of frames in a second; a prediction takes the video's own rate and pixel size
                          # [number ≥1]
  um_per_pixel: 0.3       # the size of a pixel [number 0.001 to 100]
  blur_um: 1              # the standard deviation of the optics' blur [number ≥0]
  noise: 0.01             # the noise of each pixel, as a share of the brightness of the background [number ≥0]
  cycles: 40              # the number of beats that are filmed, after the end of the first start [integer 10 to 10,000]
  view: top               # whether the tissue is seen from the top, or from the side along y at its middle row [top or
                          # side]
  exposure: 1             # the share of a frame for which the shutter is open; at least an eighth is drawn [number 0 to
                          # 1]
  readout: 0              # the share of a frame that a rolling shutter takes from top to bottom [number 0 to 1]
  flicker: 0              # the amplitude of the lamp's flicker, over its brightness [number 0 to 1]
  flicker_hz: 100         # the frequency of the lamp's flicker [number >0]
  vibration_um: 0         # the amplitude of the stage's vibration [number ≥0]
  vibration_hz: 24.5      # the frequency of the stage's vibration [number >0]
  drift_um_per_s: [0, 0]  # the velocity of the stage, to the right and upwards [list of 2 numbers]
  texture: 0              # the standard deviation of the still background, over its brightness [number 0 to 1]

mesh:                     # the tube of boundary elements around a cilium
  radius_um: 0.125        # the radius of a cilium [number >0]
  along: 60               # the number of panels along a cilium [integer 3 to 512]
  around: 8               # the number of panels around a cilium [integer 4 to 64 in steps of 2]
  lift_um: 0.25           # the gap between the base and the wall [number >0]
  panels: inscribed       # whether the panels are inscribed in the tube, as the paper's are, or matched to its drag
                          # [inscribed or matched]

friction:                 # the Stokes solves, and the tables that are fitted to them
  tables: null            # the folder of ready tables, ours or the published ones, which spare the Stokes solves [text]
  background: ring        # whether a ring of resting cilia surrounds each pair, as in the paper [ring or none]
  neighbours: auto        # the offsets of the coupled neighbours in basis vectors, such as [[1, 0], [0, 1]]; auto: the
                          # strongest [auto or list of lists of integers -8 to 8]
  wall: exact             # whether the wall is exact, by Blake's images, or the paper's meshed disk, which is slower
                          # [exact or disk]
  wall_refinement: 1      # the factor by which the panels of the disk are made smaller [number 0.4 to 2]
  phases: 20              # the number of phases at which the Stokes equation is solved [integer 8 to 64 in steps of 4]
  order: auto             # the order of the Fourier tables; auto: 4, or more if Γii needs it [auto or integer 1 to 16]
  quadrature: 4           # the order of the quadrature rules for panels that touch [integer 3 to 8]
  tolerance: 0.001        # the error that is allowed in the interpolated coupling, as a share of the largest Γij
                          # [number 1e-06 to 0.1]
  pairwise_draws: 20      # the number of solves with many cilia that test the restriction to pairs [integer 1 to
                          # 10,000]
  compare_with: null      # the folder of other tables to compare ours with [text]

basins:                   # the waves that random starts reach, Fig. 3(a)
  trajectories: 400       # the number of random starts [integer ≥1]
  max_cycles: 4000        # the number of beats after which a start that has not settled is given up [integer 25 to
                          # 10,000,000 in steps of 25]
  chunk: 200              # the number of starts in one job [integer ≥1]

slice:                    # off-lattice starts, Fig. 3(b)
  points: 28              # the number of starts along each side of the zone; an odd number puts some on mirror lines
                          # [integer 2 to 1,000]
  inset_points: 16        # the number of starts along each side of the magnified part [integer 2 to 1,000]
  max_cycles: 10000       # the number of beats after which a start that has not settled is given up [integer 25 to
                          # 10,000,000 in steps of 25]
  chunk: 520              # the number of starts in one job [integer ≥1]

chimera:                  # Fig. S4
  start: [-0.05128205128205128, -0.5773502691896257]  # the wave vector of the start, times the spacing over 2π; the
                                                      # default is the paper's (-2/39, -√3/3) [list of 2 numbers]
  near: [-0.182, 0.218]   # the wave vector around which other starts are tried, if that one gives no chimera [list of 2
                          # numbers]
  cycles: 10000           # the number of beats for which each start is followed [integer 25 to 10,000,000 in steps of
                          # 25]

disorder:                 # Fig. 3(c)
  spreads: [0.001, 0.0015, 0.002, 0.00225, 0.0025, 0.00275, 0.003, 0.00325]  # the standard deviations of the cilia's
                                                                             # own frequencies, in ω0 [list of numbers 0
                                                                             # to 0.1]
  sets: 16                # the number of sets of frequencies for each spread [integer 1 to 10,000]
  starts: 1               # the number of starts for each set [integer 1 to 10,000]
  max_cycles: 16000       # the number of beats after which a start that has not settled is given up [integer 25 to
                          # 10,000,000 in steps of 25]
  chunk: 128              # the number of starts in one job [integer ≥1]

scaling:                  # Figs. 2(c) and S3
  sizes: [8, 12, 16, 20, 24, 32, 48, 64]  # the numbers of cilia along each side of the square boxes [list of integers 2
                                          # to 2,048]
  cells: [[16, 8], [8, 16], [32, 16], [16, 32], [64, 16], [16, 64]]  # the sizes of further boxes, whose two sides
                                                                     # differ [list of lists of 2 integers 2 to 2,048]
  maps: [8, 16, 20]       # the numbers of cilia along each side of the boxes of Fig. S3 [list of integers 2 to 2,048]
  sampled_cilia: 400      # the number of cilia up to which a box's dominant wave is found from its own basins [integer
                          # ≥0]
  trajectories: 32        # the number of random starts [integer ≥1]
  max_cycles: 6000        # the number of beats after which a start that has not settled is given up [integer 25 to
                          # 10,000,000 in steps of 25]

infinite:                 # the target `infinite`: stability in the limit of a large carpet
  resolution: 30          # the number of wave vectors along each side of the zone [integer 4 to 300]

reach:                    # the target `reach`: the cut-off beside no cut-off
  trajectories: 64        # the number of random starts [integer ≥1]
  max_cycles: 8000        # the number of beats after which a start that has not settled is given up [integer 25 to
                          # 10,000,000 in steps of 25]
  chunk: 16               # the number of starts in one job [integer ≥1]
  sizes: [8, 16, 24, 32, 48, 64, 96, 128]  # the numbers of cilia along each side of the boxes whose relaxation time is
                                           # found [list of integers 2 to 2,048]

pumping:                  # the target `pumping`
  side: 12                # the largest side, in cilia, of the box whose waves are imposed on cilia that can touch
                          # [integer 2 to 64]

experiments:              # the target `experiments`
  colony_cilia: 200       # the number of cells in the Volvox colony; a smaller colony keeps their spacing [integer 20
                          # to 5,000]
  colony_cycles: 160      # the number of beats for which each colony is followed [integer 4 to 100,000]
  colony_starts: 2        # the number of starts for each colony [integer 1 to 100]
  chlamydomonas_path: null  # the folder with the traced Chlamydomonas cells; null: the bundled cell alone [text]
  paramecium_sides: [16, 24]  # the numbers of cilia along each side of the periodic Paramecium boxes [list of integers
                              # 4 to 128 in steps of 2]
  paramecium_cycles: 200  # the number of beats for which each start of those is followed [integer 4 to 100,000]
  starts: 2               # the number of starts for each Paramecium box [integer 1 to 100]
  cell_cilia: 3300        # the number of cilia on the whole Paramecium; a smaller cell keeps their spacing [integer 200
                          # to 5,000]
  imposed_strokes_deg: [-10, 10]  # the stroke angles at which that cell swims with the measured wave [list of numbers
                                  # -60 to 60]
  free_strokes_deg: []    # the stroke angles at which its wave forms by itself [list of numbers -60 to 60]
  cell_cycles: 100        # the number of beats for which each of those runs is followed [integer 4 to 100,000]
  modes: [1, 3]           # other numbers of bending modes, for which the calibration is repeated [list of integers 1 to
                          # 4]
  relaxations: [0.08, 0.32]  # other relaxation times of a bend, in 1/ω0, for the same purpose [list of numbers 0.02 to
                             # 5]

packing:                  # the target `packing`
  resolution: 24          # the number of wave vectors along each side of the zone [integer 4 to 120 in steps of 2]

noise:                    # the target `noise`
  quality_factor: [10000, 2000, 1000, 700, 600, 500, 400, 250]  # the levels of noise, as ω0/2D for the phase diffusion
                                                                # constant D [list of numbers 1 to 1,000,000,000]
  diffusion_per_ms: null  # the levels as D in rad²/ms, which then replace quality_factor [list of numbers >0]
  sizes: [8, 16, 32]      # the numbers of cilia along each side of the boxes [list of integers 2 to 2,048]
  replicas: 4             # the number of independent runs at each size and level [integer 2 to 1,000]
  cycles: 4000            # the number of beats in each run, whose second half is measured [integer 25 to 10,000,000 in
                          # steps of 25]

scan:                     # the target `scan`
  values: [14, 16, 18, 20]  # the values that the scanned key takes [list of numbers]
  cycles: null            # the value of tissue.cycles at each of those, for a tissue [list of integers ≥1]
  series: []              # the changes of other keys that each get a curve, such as [{lattice.boundary: open}] [list of
                          # mappings]
  measured: []            # measured points to draw, such as [{label: mine, value: 3, wavelength_um: 11, direction_deg:
                          # 90}] [list of mappings]
  second_key: null        # a second numeric key, which turns the scan into a map; null: none [text]
  second_values: null     # the values that the second key takes [list of numbers]
  checked_points: 3       # how many points of an averaged scan are checked in the exact model [integer 1 to 100]
  checked_starts: 8       # how many random starts the exact model follows at each of those, and in each averaged
                          # condition [integer 1 to 1,000]
  key: lattice.spacing_um  # the key that is scanned, which may be any numeric one that the wave or the tissue depends
                           # on [text]

animation:                # the target `animation`
  frames: 96              # the number of frames of an animation [integer 2 to 2,000]
  cycles: 2400            # the number of beats that the animation of a lattice spans [integer 25 to 10,000,000 in steps
                          # of 25]

retrieve:                 # the target `retrieve`: the authors' data, as REPOSITORY@COMMIT
  traces: https://github.com/icemtel/reconstruct3d_opt@1b9ac9498cab5e3880025a4ab0b10d6c3de69a6c  # the repository and
                                                                                                 # the commit of the
                                                                                                 # traced beat [text]
  shapes: https://github.com/icemtel/stokes@022de2417919a18ed5b0262111e430384053137d  # the repository and the commit of
                                                                                      # the reconstructed shapes [text]
  tables: https://github.com/icemtel/carpet@5905e02ab0e44822829a672955dccad3e09eea07  # the repository and the commit of
                                                                                      # the friction tables [text]
