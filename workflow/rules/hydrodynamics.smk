use rule stage as flow with:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
    output:
        plane="{run}/hydrodynamics/flow_plane.npz",
        surface="{run}/hydrodynamics/tractions.vtu",
        volume="{run}/hydrodynamics/flow.vtu",
    log:
        "{run}/logs/flow.log",
    params:
        settings=plan.settings("hydrodynamics/flow", "mesh", "friction.quadrature", "beat.frequency_hz"),


use rule stage as wall with:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
        clearance=rules.clearance.output.clearance,
    output:
        walls="{run}/hydrodynamics/walls.csv",
        scene="{run}/hydrodynamics/scene.npz",
        vtk="{run}/hydrodynamics/scene.vtu",
    log:
        "{run}/logs/wall.log",
    params:
        settings=plan.settings("hydrodynamics/wall", *GEOMETRY, *METHOD, DISK),


use rule stage as convergence with:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
        clearance=rules.clearance.output.clearance,
    output:
        convergence="{run}/hydrodynamics/convergence.csv",
    log:
        "{run}/logs/convergence.log",
    priority: 2
    params:
        settings=plan.settings("hydrodynamics/convergence", *GEOMETRY, *METHOD, DISK, "friction.order"),


use rule stage as pairwise with:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
        table=plan.shared("model", *TABLE),
        responses=rules.responses.output.responses,
        samples=rules.samples.output.samples,
    output:
        pairwise="{run}/hydrodynamics/pairwise.csv",
    log:
        "{run}/logs/pairwise.log",
    params:
        settings=plan.settings("hydrodynamics/pairwise", *GEOMETRY, *RESPONSES, "friction.pairwise_draws", "seed"),


use rule stage as next_shell with:
    input:
        candidates=rules.fit.output.candidates,
        candidate_rows=rules.fit.output.candidate_rows,
        waves=rules.find_waves.output.waves,
    output:
        next_shell="{run}/hydrodynamics/next_shell.csv",
    log:
        "{run}/logs/next_shell.log",
    params:
        settings=plan.settings("hydrodynamics/next_shell", *CARPET),
