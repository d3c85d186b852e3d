# Which features of the Paramecium beat set its wave's direction? metachron run compare --configfile THIS_FILE
# Each edit is scanned in the averaged model of the paper's carpet, and each point is checked in the exact one.
run: beat-edits
coupling: {model: averaged}
mesh: {along: 24, around: 6}
friction: {phases: 16, tolerance: 0.01, background: none}
basins: {trajectories: 64, max_cycles: 5000}
scan: {checked_starts: 6}
conditions:
  traced: {}
  mirrored: {beat.sideways: -1}
  planar: {beat.sideways: 0}
  sideways 0.5: {beat.sideways: 0.5}
  sideways 1.5: {beat.sideways: 1.5}
  amplitude 0.8: {beat.amplitude: 0.8}
  amplitude 1.08: {beat.amplitude: 1.08}
  lean -15°: {beat.lean_deg: -15}
  lean 5°: {beat.lean_deg: 5}
  share 0.3: {beat.effective_share: 0.3}
  share 0.55: {beat.effective_share: 0.55}
