rule flow:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
        checked=rules.responses.output.responses,
    output:
        plane="{run}/hydrodynamics/flow_plane.npz",
        surface="{run}/hydrodynamics/tractions.vtu",
        volume="{run}/hydrodynamics/flow.vtu",
    log:
        "{run}/logs/flow.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=plan.stokes_memory_mb(),
        runtime=10,
    params:
        settings=plan.settings("flow", "mesh", "friction.quadrature", "beat.frequency_hz"),
        files=named_files,
    shell:
        plan.command("flow")


rule wall:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
        clearance=rules.clearance.output.clearance,
    output:
        walls="{run}/hydrodynamics/walls.csv",
        scene="{run}/hydrodynamics/scene.npz",
        vtk="{run}/hydrodynamics/scene.vtu",
    log:
        "{run}/logs/wall.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=plan.stokes_memory_mb(),
        runtime=60,
    params:
        settings=plan.settings("wall", *GEOMETRY, *METHOD),
        files=named_files,
    shell:
        plan.command("wall")


rule convergence:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
        clearance=rules.clearance.output.clearance,
    output:
        convergence="{run}/hydrodynamics/convergence.csv",
    log:
        "{run}/logs/convergence.log",
    priority: 2
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=plan.stokes_memory_mb(),
        runtime=120,
    params:
        settings=plan.settings("convergence", *GEOMETRY, *METHOD, "friction.order"),
        files=named_files,
    shell:
        plan.command("convergence")


rule pairwise:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
        table=plan.shared("table", *TABLE),
        responses=rules.responses.output.responses,
        samples=rules.samples.output.samples,
    output:
        pairwise="{run}/hydrodynamics/pairwise.csv",
    log:
        "{run}/logs/pairwise.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=plan.stokes_memory_mb(),
        runtime=60,
    params:
        settings=plan.settings("pairwise", *GEOMETRY, *RESPONSES, "friction.pairwise_draws", "seed"),
        files=named_files,
    shell:
        plan.command("pairwise")


rule next_shell:
    input:
        candidates=rules.fit.output.candidates,
        candidate_rows=rules.fit.output.candidate_rows,
        waves=rules.find_waves.output.waves,
    output:
        next_shell="{run}/hydrodynamics/next_shell.csv",
    log:
        "{run}/logs/next_shell.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=240,
    params:
        settings=plan.settings("next_shell", "lattice"),
        files=named_files,
    shell:
        plan.command("next_shell")


rule compare:
    input:
        samples=rules.samples.output.samples,
    output:
        comparison="{run}/friction/comparison.csv",
    log:
        "{run}/logs/compare.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("compare", *GEOMETRY, "friction.order", "friction.compare_with"),
        files=named_files,
    shell:
        plan.command("compare")
