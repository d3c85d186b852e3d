# Every key with its default. Edit this file, or put only the keys you change in one of your own and pass it with
# --configfile. Paths start from the folder you run in. Lengths are in µm, and ω0 is the beat's own angular
# frequency. The values that a key may take are in square brackets; null means that it is not set.

run: default              # the name of the run, whose results go to results/<run>/ [text]
seed: 1                   # the seed that fixes every random number, whatever the cores and chunks [a whole number of at
                          # least 0]
shortcuts: on             # whether starts are stopped early once their fate is certain [on or off]

beat:                     # the shape of a cilium over its cycle, and how its file is read
  source: traces          # what the file holds: traces in one or two views, centrelines in space, or Fourier
                          # coefficients [traces, centrelines or fourier]
  path: null              # the file or folder of the beat; null: a bundled beat [text or null]
  example: paramecium     # the bundled beat that is used if there is no path [paramecium, fulford-blake, volvox or
                          # chlamydomonas]
  length_um: null         # the length of a cilium; null: as the beat's file states, or else 10 [a number above 0 or
                          # null]
  frequency_hz: null      # the frequency of a lone cilium in water; null: as the table of cilia or the beat's file
                          # states, or else 32 [a number above 0 or null]
  top_path: null          # the file of the top view, if it has one of its own [text or null]
  y_path: null            # the file with the matrix of y, if path holds that of x alone [text or null]
  z_path: null            # the file with the matrix of z, for a beat in three dimensions [text or null]
  columns: null           # the names of the columns of a table without a header, such as [frame, x, y] [a list of text
                          # or null]
  cilium: null            # the id, track or sheet of the cilium to take, if the file holds several [text or null]
  min_likelihood: 0.5     # the likelihood or score below which a traced point is dropped [a number from 0 to 1]
  rows: auto              # whether each row of a matrix is a frame or a point [auto, frames or points]
  matrix: auto            # angles: a lone matrix holds tangent angles, whatever its name [auto or angles]
  axes: null              # the file's axes that are our x, y and z, such as [y, -x, z], if its points are in space [a
                          # list of 3 x, y, z, -x, -y or -z or null]
  angle_unit: auto        # the unit of tangent angles, or of the phase of centrelines [auto, rad or deg]
  period: null            # the duration of one beat, in the units of the frame numbers; null: it is found from the
                          # shapes [a number above 0 or null]
  order: auto             # the end of the cilium at which the points of a trace begin [auto, base_first or tip_first]
  y_axis: auto            # the way in which the image's y grows; auto: as the file tells [auto, up or down]
  wall_angle_deg: 0.0     # the angle of the wall in the side view, anticlockwise from horizontal, with the cilium on
                          # its left [auto or a number]
  upright: true           # false: keep the beat as traced, with x along the surface and y outwards, even if it reaches
                          # behind its base [true or false]
  harmonics: 4            # the number of Fourier harmonics with which the tangent is fitted in time [a whole number
                          # from 1 to 16]
  modes: 9                # the number of polynomials with which the tangent is fitted along the cilium [a whole number
                          # from 2 to 24]
  amplitude: 1            # the factor on the angle between each tangent and its mean direction [a number from 0.01 to
                          # 3]
  sideways: 1             # the factor on the motion out of the plane of the stroke; 0 makes the beat planar, and -1
                          # mirrors it [a number from -3 to 3]
  lean_deg: 0             # the angle by which the whole beat is tilted towards its effective stroke [a number from -90
                          # to 90]
  effective_share: null   # the share of the cycle that the effective stroke takes; null: as traced [a number from 0.15
                          # to 0.85 or null]
  refit: 0                # the number of a random change of the beat by its tracing error; 0: none [a whole number of
                          # at least 0]
  tracing_error: null     # the rms size of a refit, as a share of the length; null: the fit's residual, but at least
                          # 0.01 [a number from 0.001 to 0.08 or null]
beats: {}                 # further beats by name, each with the keys in which it differs from `beat`, such as {stiff:
                          # {amplitude: 0.4}} [a mapping]
conditions: {}            # named sets of changed keys for the target `compare`, such as {healthy: {}, stiff:
                          # {beat.amplitude: 0.4}} [a mapping]

lattice:                  # where the cilia stand, unless a table, a video, a sphere or a body says
  type: triangular        # the kind of lattice; a cubic one has no wall, and takes only a sine coupling [triangular,
                          # square, custom, chain or cubic]
  size: [16, 16]          # the number of cilia along each basis vector [a list of whole numbers of at least 1]
  spacing_um: 18          # the distance between neighbouring cilia [a number above 0]
  rotation_deg: 0         # the angle by which the lattice is turned anticlockwise; the stroke stays along +y [a number]
  boundary: periodic      # whether the lattice repeats in all directions, or ends at its edges [periodic or open]
  basis: null             # the two vectors of a custom lattice, in spacings, such as [[1, 0], [0.3, 0.9]] [a list of 2
                          # lists of 2 numbers or null]

tissue:                   # the target `tissue`
  path: null              # the file with a table of cilia or cells; null: the cilia stand on the lattice [text or null]
  boundary: open          # the edges of a table; if periodic, its cilia stand on points of `lattice`, and repeat with
                          # its box [periodic or open]
  um_per_unit: null       # the length of a pixel, for a table in pixels [a number above 0 or null]
  y_axis: auto            # the way in which the table's y grows; auto is up for columns named x_um and y_um [auto, up
                          # or down]
  columns: null           # what the table's headers stand for, such as {Theta: stroke, Z: ignore} [a mapping or null]
  image: null             # the image to take, if the table holds several [text, a whole number, a list of text or whole
                          # numbers or null]
  angle_unit: auto        # the unit of the table's angles [auto, rad or deg]
  angle_zero_deg: null    # the direction of the table's angle 0, anticlockwise from +x [a number or null]
  angle_sense: auto       # the sense in which the table's angles grow, as seen in the picture [auto, anticlockwise or
                          # clockwise]
  stroke_towards_deg: null  # the rough direction of the strokes, if the angles are axes; as-given if they are
                            # directions [as-given, a number or null]
  decimal_mark: auto      # the mark before the decimals in the table [auto, point or comma]
  encoding: null          # the encoding of a table that is not Unicode, such as cp1250 [text or null]
  cilia_per_cell: 1       # the number of cilia for each row of the table; with more than one, each row is a cell [a
                          # whole number from 1 to 1,000]
  spacing_um: 0.7         # the distance between the cilia within a cell [a number above 0]
  jitter_um: 0            # the standard deviation of a random shift of each cilium along x and along y [a number of at
                          # least 0]
  jitter_deg: 0           # the standard deviation of a random turn of each cilium's stroke [a number of at least 0]
  coverage: 1             # the share of the cells that keep their cilia [a number above 0 and up to 1]
  scatter_deg: 0          # the standard deviation of a random turn of each cell's strokes [a number of at least 0]
  cell_um: null           # the side of the square cells for coverage, scatter_deg and the shares; null: a table's
                          # cells, or single cilia [a number above 0 or null]
  detuned_share: 0        # the share of the cells, chosen at random, whose cilia beat at another frequency [a number
                          # from 0 to 1]
  detuning: 0.01          # the relative change of the frequency in the detuned cells [a number from -0.5 to 1]
  frequencies: null       # each cilium's frequency in ω0, row by row of the lattice; null: all are 1 [a list of numbers
                          # from 0.5 to 1.8 or null]
  immotile_share: 0       # the share of the cilia, chosen at random, that do not beat [a number of at least 0 and below
                          # 1]
  beat_shares: {}         # the shares of the cilia, chosen at random, that have the named `beats`, such as {stiff: 0.3}
                          # [a mapping]
  shares_of: cilia        # whether immotile_share and beat_shares choose single cilia or whole cells [cilia or cells]
  wall: true              # whether the cilia stand on a wall; false: their bases are held in open fluid [true or false]
  imposed: null           # the phases with which the cilia are moved, where a wave is given as for start; null: they
                          # beat freely [in-phase, random, video, a wave or null]
  starts: 3               # the number of starts of a free run, or of draws of imposed random phases [a whole number
                          # from 1 to 1,000]
  cycles: 200             # the number of beats for which each start is followed; the second half is measured [a whole
                          # number from 4 to 100,000]
  start: random           # the phases from which a free run starts; a wave is given as {wavelength_um: 10.7,
                          # direction_deg: 90} [random, in-phase or a wave]
  checks: auto            # the choices to vary; auto: all for up to 64 cilia on a lattice or a body, and otherwise
                          # smoothing and resolution [auto, all or a list of smoothing, size, edges, drive, bending,
                          # efficiency, beat or resolution]

sphere:                   # with a radius, the cilia stand on a sphere
  radius_um: null         # the radius of the sphere; null: there is none [a number above 0 or null]
  cilia: 640              # the number of cilia, which are spread evenly [a whole number from 1 to 20,000]
  latitudes_deg: [-90, 90]  # the latitudes between which the cilia stand; 90 is the front, and two equal ones give a
                            # ring [a list of 2 numbers from -90 to 90]
  path: null              # the file with a table of bases, in place of cilia and latitudes_deg [text or null]
  front: null             # the direction of the front in the table's axes; null: +z [a list of 3 numbers or null]
  stroke_deg: 0           # the angle of the strokes, anticlockwise from the rearward meridian [a number]
  frequency_gradient: 0   # the front's frequency less the rear's, as a share of the beat's; it changes linearly with
                          # latitude [a number from -1 to 1]
  free: true              # whether the sphere swims; false: it is held [true or false]

body:                     # with semi-axes, an outline or a mesh, the cilia stand on that body
  semi_axes_um: null      # the semi-axes of an ellipsoid along x, y and z; +z is the front [a list of 3 numbers above 0
                          # or null]
  outline_um: null        # the points [z, radius] of a surface of revolution, from one pole to the other; +z is the
                          # front [a list of lists of 2 numbers or null]
  path: null              # the STL, PLY or OBJ file of a closed mesh [text or null]
  um_per_unit: null       # the length of the mesh's unit, which has to be given [a number above 0 or null]
  front: null             # the front's direction in the mesh's axes, which has to be given [a list of 3 numbers or
                          # null]
  smoothing_um: null      # the length over which the mesh is smoothed; null: from its size and its roughness [a number
                          # above 0 or null]
  cilia: 640              # the number of cilia, or their bases in the shape's unit and axes, such as [[1, 0, 3], [-1,
                          # 0, 3]] [a whole number from 1 to 20,000 or a list of lists of 3 numbers]
  latitudes_deg: [-90.0, 90.0]  # the latitudes between which a number of cilia is spread, or a list of such bands; 90
                                # is the front [a list of 2 numbers from -90 to 90 or a list of lists of 2 numbers from
                                # -90 to 90]
  rows: null              # the number of rows along the meridians; null: spread evenly [a whole number from 1 to 1,000
                          # or null]
  cilia_path: null        # the file with a table of bases, in place of cilia, latitudes_deg and rows [text or null]
  stroke_deg: 0           # the angle of the strokes, anticlockwise from the rearward meridian [a number]
  frequency_gradient: 0   # the front's frequency less the rear's, as a share of the beat's; it changes linearly with
                          # latitude [a number from -1 to 1]
  free: true              # whether the body swims; false: it is held [true or false]
  resolution: 1           # the factor on the number of nodes along the surface in the Stokes solve [a number from 0.5
                          # to 3]

mouth:                    # the target `feeding`: the flow and the tracers that reach a disc
  centre: null            # the disc's centre, in the unit and the axes of the body's shape; null: no mouth [a list of 3
                          # numbers or null]
  radius_um: 5            # the disc's radius [a number above 0]
  normal: null            # the way in which the disc faces, out of the mouth; null: as the nearest surface [a list of 3
                          # numbers or null]
  cycles: 20              # the number of beats for which tracers are followed, to see whether they return [a whole
                          # number from 2 to 1,000]
  tracers: 1024           # the number of tracers [a whole number from 64 to 100,000]

coupling:                 # how the cilia feel each other
  model: hydrodynamic     # hydrodynamic (the paper's pair tables) | many-body (no cut-off) | averaged (the mean of
                          # either over the beat: fast, but approximate) | kuramoto (a sine coupling) [hydrodynamic,
                          # many-body, averaged or kuramoto]
  cut_off: true           # whether the averaged model is that of the pair tables; false: it is that of the many-body
                          # model [true or false]
  tolerance: 0.01         # the many-body model's error in the phase speeds, as a share of their change by coupling [a
                          # number from 0.0001 to 0.1]
  smoothing_um: auto      # the radius of the beads of cilia that can touch; auto: a twentieth of the length [auto or a
                          # number above 0]
  steps: auto             # the least number of time steps in a cycle [auto or a whole number from 16 to 4,096 in steps
                          # of 4]
  strength: 0.02          # the total strength K of a sine coupling, in ω0 [a number from -0.5 to 0.5]
  phase_shift_rad: 0      # the phase shift δ of a sine coupling, as in Sakaguchi's model [a number]

mechanics:                # the defaults are the paper's cilium: rigid, and in water
  efficiency: 1           # the share of a lone cilium's power that goes into water [a number from 0.01 to 1]
  viscosity_mpa_s: 1      # the viscosity of the fluid; the drive stays as it is in water [a number from 0.1 to 1,000]
  stiffness_pn_um2: null  # the bending stiffness EI, which needs an efficiency below 1; null: the cilia are rigid [a
                          # number above 0 or null]
  modes: 2                # the number of bending modes in each of two planes [a whole number from 1 to 4]
  contact_um: null        # the distance within which cilia repel each other, which needs a stiffness; null: they do not
                          # [a number above 0 or null]
  bend_relaxation: 0.16   # the shortest time in which a bend relaxes, in 1/ω0; assumed [a number from 0.02 to 5]
  bend_limit_rad: 1.5     # the bend beyond which a cilium's drive does not bend it; assumed [a number from 0.5 to 2]
  drive: alone            # where a cilium follows its traced beat: alone, or among neighbours at random phases, in
                          # phase or in a wave [alone, random, in-phase or a wave]

flow:                     # an outside flow, for the many-body model
  shear_per_s: null       # the shear rate over a wall [a number or null]
  speed_um_per_s: null    # the speed of a uniform stream, around a body or in open fluid [a number or null]
  direction_deg: 90       # the direction of the flow, anticlockwise from +x [a number]
  elevation_deg: 0        # the angle by which a stream is tilted towards +z [a number from -90 to 90]
  frequency_hz: 0         # the frequency f of a flow that varies as cos(2πft); 0: it is steady [a number of at least 0]

fields:                   # the target `fields`: flow fields and tracers
  resolution: 48          # the number of points along each side of the two planes [a whole number from 8 to 400]
  tracer_cycles: 10       # the number of beats for which the drawn tracers are followed [a whole number from 1 to
                          # 1,000]

locking:                  # the target `locking`: the range in which a flow entrains the beat
  amplitudes: [0.25, 0.5, 0.75, 1]  # the amplitudes of the flow, as multiples of the one under `flow` [a list of
                                    # numbers above 0]

video:                    # the target `video`
  path: null              # the file or the folder of frames, or a list or a pattern for many; null: the tissue's film
                          # [text, a list of text or null]
  fps: null               # the number of frames in a second; null: as the file states [a number of at least 1 or null]
  um_per_pixel: null      # the size of a pixel; null: as the file states [a number from 0.001 to 100 or null]
  channel: null           # the channel to take, counted from 1, or the variable of a .mat file [a whole number of at
                          # least 1, text or null]
  series: null            # the series or stage position to take, counted from 1 [a whole number of at least 1 or null]
  axes: auto              # the order of the axes of an array [auto, tyx, txy, yxt or xyt]
  hyphen: auto            # whether a hyphen before a frame's number is a minus or a separator [auto, minus or
                          # separator]
  region: null            # the region to measure, as an ImageJ ROI or as corners in pixels, such as [[10, 20], [200,
                          # 90]] [a list of lists of 2 numbers, text or null]
  line: null              # the line along which the wave is measured, as an ImageJ ROI or as points in pixels [a list
                          # of lists of 2 numbers, text or null]
  view: auto              # whether the cilia are a carpet seen from the top, or a band seen from the side [auto, top or
                          # side]
  drift: auto             # what it is that moves through the field of view [auto, sample or debris]
  readout_ms: null        # the time from the top row to the bottom one under a rolling shutter; 0: a global shutter;
                          # null: not known [a number from 0 to 1,000 or null]
  band_hz: null           # the frequencies between which the beat is looked for, such as [3, 40]; null: all [a list of
                          # 2 numbers above 0 or null]
  block_um: 1             # the side of the squares over which the phases are averaged [a number above 0]
  cilia_per_um2: null     # the density of the cilia that a prediction puts where the video beats [a number above 0 or
                          # null]
  stroke_deg: null        # the direction of a prediction's effective stroke, anticlockwise from +x as seen [a number or
                          # null]

film:                     # the target `film`: the tissue as a microscope would record it
  fps: 300                # the number of frames in a second; a prediction takes the video's own rate and pixel size [a
                          # number of at least 1]
  um_per_pixel: 0.3       # the size of a pixel [a number from 0.001 to 100]
  blur_um: 1              # the standard deviation of the optics' blur [a number of at least 0]
  noise: 0.01             # the noise of each pixel, as a share of the brightness of the background [a number of at
                          # least 0]
  cycles: 40              # the number of beats that are filmed, after the end of the first start [a whole number from
                          # 10 to 10,000]
  view: top               # whether the tissue is seen from the top, or from the side along y at its middle row [top or
                          # side]
  exposure: 1             # the share of a frame for which the shutter is open; at least an eighth is drawn [a number
                          # from 0 to 1]
  readout: 0              # the share of a frame that a rolling shutter takes from top to bottom [a number from 0 to 1]
  flicker: 0              # the amplitude of the lamp's flicker, over its brightness [a number from 0 to 1]
  flicker_hz: 100         # the frequency of the lamp's flicker [a number above 0]
  vibration_um: 0         # the amplitude of the stage's vibration [a number of at least 0]
  vibration_hz: 24.5      # the frequency of the stage's vibration [a number above 0]
  drift_um_per_s: [0, 0]  # the velocity of the stage, to the right and upwards [a list of 2 numbers]
  texture: 0              # the standard deviation of the still background, over its brightness [a number from 0 to 1]

mesh:                     # the tube of boundary elements around a cilium
  radius_um: 0.125        # the radius of a cilium [a number above 0]
  along: 60               # the number of panels along a cilium [a whole number from 3 to 512]
  around: 8               # the number of panels around a cilium [a whole number from 4 to 64 in steps of 2]
  lift_um: 0.25           # the gap between the base and the wall [a number above 0]
  panels: inscribed       # whether the panels are inscribed in the tube, as the paper's are, or matched to its drag
                          # [inscribed or matched]

friction:                 # the Stokes solves, and the tables that are fitted to them
  tables: null            # the folder of ready tables, ours or the published ones, which spare the Stokes solves [text
                          # or null]
  background: ring        # whether a ring of resting cilia surrounds each pair, as in the paper [ring or none]
  neighbours: auto        # the offsets of the coupled neighbours in basis vectors, such as [[1, 0], [0, 1]]; auto: the
                          # strongest [auto or a list of lists of whole numbers from -8 to 8]
  wall: exact             # whether the wall is exact, by Blake's images, or the paper's meshed disk, which is slower
                          # [exact or disk]
  wall_refinement: 1      # the factor by which the panels of the disk are made smaller [a number from 0.4 to 2]
  phases: 20              # the number of phases at which the Stokes equation is solved [a whole number from 8 to 64 in
                          # steps of 4]
  order: auto             # the order of the Fourier tables; auto: 4, or more if Γii needs it [auto or a whole number
                          # from 1 to 16]
  quadrature: 4           # the order of the quadrature rules for panels that touch [a whole number from 3 to 8]
  tolerance: 0.001        # the error that is allowed in the interpolated coupling, as a share of the largest Γij [a
                          # number from 1e-06 to 0.1]
  pairwise_draws: 20      # the number of solves with many cilia that test the restriction to pairs [a whole number from
                          # 1 to 10,000]
  compare_with: null      # the folder of other tables to compare ours with [text or null]

basins:                   # the waves that random starts reach, Fig. 3(a)
  trajectories: 400       # the number of random starts [a whole number of at least 1]
  max_cycles: 4000        # the number of beats after which a start that has not settled is given up [a whole number
                          # from 25 to 10,000,000 in steps of 25]
  chunk: 200              # the number of starts in one job [a whole number of at least 1]

slice:                    # off-lattice starts, Fig. 3(b)
  points: 28              # the number of starts along each side of the zone; an odd number puts some on mirror lines [a
                          # whole number from 2 to 1,000]
  inset_points: 16        # the number of starts along each side of the magnified part [a whole number from 2 to 1,000]
  max_cycles: 10000       # the number of beats after which a start that has not settled is given up [a whole number
                          # from 25 to 10,000,000 in steps of 25]
  chunk: 520              # the number of starts in one job [a whole number of at least 1]

chimera:                  # Fig. S4
  start: [-0.05128205128205128, -0.5773502691896257]  # the wave vector of the start, times the spacing over 2π; the
                                                      # default is the paper's (-2/39, -√3/3) [a list of 2 numbers]
  near: [-0.182, 0.218]   # the wave vector around which other starts are tried, if that one gives no chimera [a list of
                          # 2 numbers]
  cycles: 10000           # the number of beats for which each start is followed [a whole number from 25 to 10,000,000
                          # in steps of 25]

disorder:                 # Fig. 3(c)
  spreads: [0.001, 0.0015, 0.002, 0.00225, 0.0025, 0.00275, 0.003, 0.00325]  # the standard deviations of the cilia's
                                                                             # own frequencies, in ω0 [a list of numbers
                                                                             # from 0 to 0.1]
  sets: 16                # the number of sets of frequencies for each spread [a whole number from 1 to 10,000]
  starts: 1               # the number of starts for each set [a whole number from 1 to 10,000]
  max_cycles: 16000       # the number of beats after which a start that has not settled is given up [a whole number
                          # from 25 to 10,000,000 in steps of 25]
  chunk: 128              # the number of starts in one job [a whole number of at least 1]

scaling:                  # Figs. 2(c) and S3
  sizes: [8, 12, 16, 20, 24, 32, 48, 64]  # the numbers of cilia along each side of the square boxes [a list of whole
                                          # numbers from 2 to 2,048]
  cells: [[16, 8], [8, 16], [32, 16], [16, 32], [64, 16], [16, 64]]  # the sizes of further boxes, whose two sides
                                                                     # differ [a list of lists of 2 whole numbers from 2
                                                                     # to 2,048]
  maps: [8, 16, 20]       # the numbers of cilia along each side of the boxes of Fig. S3 [a list of whole numbers from 2
                          # to 2,048]
  sampled_cilia: 400      # the number of cilia up to which a box's dominant wave is found from its own basins [a whole
                          # number of at least 0]
  trajectories: 32        # the number of random starts [a whole number of at least 1]
  max_cycles: 6000        # the number of beats after which a start that has not settled is given up [a whole number
                          # from 25 to 10,000,000 in steps of 25]

infinite:                 # the target `infinite`: stability in the limit of a large carpet
  resolution: 30          # the number of wave vectors along each side of the zone [a whole number from 4 to 300]

reach:                    # the target `reach`: the cut-off beside no cut-off
  trajectories: 64        # the number of random starts [a whole number of at least 1]
  max_cycles: 8000        # the number of beats after which a start that has not settled is given up [a whole number
                          # from 25 to 10,000,000 in steps of 25]
  chunk: 16               # the number of starts in one job [a whole number of at least 1]
  sizes: [8, 16, 24, 32, 48, 64, 96, 128]  # the numbers of cilia along each side of the boxes whose relaxation time is
                                           # found [a list of whole numbers from 2 to 2,048]

pumping:                  # the target `pumping`
  side: 12                # the largest side, in cilia, of the box whose waves are imposed on cilia that can touch [a
                          # whole number from 2 to 64]

experiments:              # the target `experiments`
  colony_cilia: 200       # the number of cells in the Volvox colony; a smaller colony keeps their spacing [a whole
                          # number from 20 to 5,000]
  colony_cycles: 160      # the number of beats for which each colony is followed [a whole number from 4 to 100,000]
  colony_starts: 2        # the number of starts for each colony [a whole number from 1 to 100]
  chlamydomonas_path: null  # the folder with the traced Chlamydomonas cells; null: the bundled cell alone [text or
                            # null]
  paramecium_sides: [16, 24]  # the numbers of cilia along each side of the periodic Paramecium boxes [a list of whole
                              # numbers from 4 to 128 in steps of 2]
  paramecium_cycles: 200  # the number of beats for which each start of those is followed [a whole number from 4 to
                          # 100,000]
  starts: 2               # the number of starts for each Paramecium box [a whole number from 1 to 100]
  cell_cilia: 3300        # the number of cilia on the whole Paramecium; a smaller cell keeps their spacing [a whole
                          # number from 200 to 5,000]
  imposed_strokes_deg: [-10, 10]  # the stroke angles at which that cell swims with the measured wave [a list of numbers
                                  # from -60 to 60]
  free_strokes_deg: []    # the stroke angles at which its wave forms by itself [a list of numbers from -60 to 60]
  cell_cycles: 100        # the number of beats for which each of those runs is followed [a whole number from 4 to
                          # 100,000]
  modes: [1, 3]           # other numbers of bending modes, for which the calibration is repeated [a list of whole
                          # numbers from 1 to 4]
  relaxations: [0.08, 0.32]  # other relaxation times of a bend, in 1/ω0, for the same purpose [a list of numbers from
                             # 0.02 to 5]

packing:                  # the target `packing`
  resolution: 24          # the number of wave vectors along each side of the zone [a whole number from 4 to 120 in
                          # steps of 2]

noise:                    # the target `noise`
  quality_factor: [10000, 2000, 1000, 700, 600, 500, 400, 250]  # the levels of noise, as ω0/2D for the phase diffusion
                                                                # constant D [a list of numbers from 1 to 1,000,000,000]
  diffusion_per_ms: null  # the levels as D in rad²/ms, which then replace quality_factor [a list of numbers above 0 or
                          # null]
  sizes: [8, 16, 32]      # the numbers of cilia along each side of the boxes [a list of whole numbers from 2 to 2,048]
  replicas: 4             # the number of independent runs at each size and level [a whole number from 2 to 1,000]
  cycles: 4000            # the number of beats in each run, whose second half is measured [a whole number from 25 to
                          # 10,000,000 in steps of 25]

scan:                     # the target `scan`
  values: [14, 16, 18, 20]  # the values that the scanned key takes [a list of numbers]
  cycles: null            # the value of tissue.cycles at each of those, for a tissue [a list of whole numbers of at
                          # least 1 or null]
  series: []              # the changes of other keys that each get a curve, such as [{lattice.boundary: open}] [a list
                          # of mappings]
  measured: []            # measured points to draw, such as [{label: mine, value: 3, wavelength_um: 11, direction_deg:
                          # 90}] [a list of mappings]
  second_key: null        # a second numeric key, which turns the scan into a map; null: none [text or null]
  second_values: null     # the values that the second key takes [a list of numbers or null]
  checked_points: 3       # how many points of an averaged scan are checked in the exact model [a whole number from 1 to
                          # 100]
  checked_starts: 8       # how many random starts the exact model follows at each of those, and in each averaged
                          # condition [a whole number from 1 to 1,000]
  key: lattice.spacing_um  # the key that is scanned, which may be any numeric one that the wave or the tissue depends
                           # on [text]

animation:                # the target `animation`
  frames: 96              # the number of frames of an animation [a whole number from 2 to 2,000]
  cycles: 2400            # the number of beats that the animation of a lattice spans [a whole number from 25 to
                          # 10,000,000 in steps of 25]

retrieve:                 # the target `retrieve`: the authors' data, as REPOSITORY@COMMIT
  traces: https://github.com/icemtel/reconstruct3d_opt@1b9ac9498cab5e3880025a4ab0b10d6c3de69a6c  # the repository and
                                                                                                 # the commit of the
                                                                                                 # traced beat [text]
  shapes: https://github.com/icemtel/stokes@022de2417919a18ed5b0262111e430384053137d  # the repository and the commit of
                                                                                      # the reconstructed shapes [text]
  tables: https://github.com/icemtel/carpet@5905e02ab0e44822829a672955dccad3e09eea07  # the repository and the commit of
                                                                                      # the friction tables [text]
