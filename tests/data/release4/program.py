"""A user's program for the release 9d27b6f: imposed and free beating, a flow and a sphere."""

import json
import sys
from pathlib import Path

import numpy as np

from metachron import (
    Carpet,
    Flow,
    Lattice,
    ManyBody,
    Mechanics,
    Sphere,
    Trajectory,
    free_beating,
    impose,
    integrate,
    read_beat,
)

model, box = ManyBody(read_beat("paramecium", 12), panels=(16, 4), phases=12), Lattice(size=4, spacing_um=4)
wave, ball = np.pi / 8 * box.positions[:, 0], Sphere(15, 12, 20)
soft = Carpet(box, model, mechanics=Mechanics(efficiency=0.5, stiffness_pn_um2=1500, frequency_hz=20))
stored = Path(sys.argv[1], "run.npz")
if not stored.exists():
    integrate(soft, wave, 60)[-3:].write(stored)
beatings = {
    "sheared": impose(Carpet(box, model, flow=Flow(shear_per_s=50)), wave),
    "free": free_beating(soft, Trajectory.read(stored), cycles=2),
    "swimmer": impose(Carpet(ball, model), 2 * ball.polar_angles),
}
numbers = {
    name: [beating.summary[key] for key in ("frequency_hz", "power_pw", key)]
    for (name, beating), key in zip(
        beatings.items(), ["clearance_um_per_s", "transport_um_per_s", "speed_um_per_s"], strict=True
    )
}
swimmer, point = beatings["swimmer"], [[30.0, 5, 2]]
numbers |= {
    "flow": swimmer.flow(point)[0].tolist(),
    "relative": swimmer.flow(point, 0.2, relative_to_body=True)[0].tolist(),
    "profile": swimmer.profile([20]).iloc[0, :3].tolist(),
    "tracer": swimmer.tracers(point, 2)[1][-1, 0].tolist(),
    "path": swimmer.path(3).iloc[-1].tolist(),
}
print(json.dumps({"numbers": numbers, "names": {name: list(one.summary) for name, one in beatings.items()}}))
