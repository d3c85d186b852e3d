PLACED = "{run}/video/tissue.npz" if plan.predicts else []


use rule stage as show_tissue with:
    input:
        placed=PLACED,
    output:
        png="{run}/figures/layout.png",
        pdf="{run}/figures/layout.pdf",
    log:
        "{run}/logs/show.log",
    priority: 10
    params:
        settings=plan.settings("tissue/show", "lattice", *LAYOUT, "beat.length_um"),


use rule stage as follow_tissue with:
    input:
        model=MODEL,
        placed=PLACED,
    output:
        trajectory="{run}/tissue/starts/{start}.npz",
    log:
        "{run}/logs/integrate_{start}.log",
    priority: 3
    params:
        settings=plan.settings("tissue/integrate", *CARPET, *LAYOUT, "tissue.cycles", "tissue.start"),


use rule stage as halve_smoothing with:
    input:
        model=MODEL,
        placed=PLACED,
        first="{run}/tissue/starts/0.npz",
    output:
        trajectory="{run}/tissue/starts/half.npz",
        smoothing="{run}/tissue/smoothing.json",
    log:
        "{run}/logs/smoothing_check.log",
    priority: 4
    params:
        settings=plan.settings("tissue/smoothing_check", *CARPET, *LAYOUT, "tissue.cycles"),


use rule stage as vary_lattice with:
    input:
        model=MODEL,
        placed=PLACED,
    output:
        trajectory="{run}/tissue/starts/{check}.npz",
    log:
        "{run}/logs/lattice_check_{check}.log",
    priority: 4
    params:
        settings=plan.settings("tissue/lattice_check", *CARPET, *LAYOUT, "tissue.cycles", "tissue.start"),


use rule stage as measure_tissue with:
    input:
        model=MODEL,
        placed=PLACED,
        starts=plan.for_each_start(rules.follow_tissue.output.trajectory),
        half_smoothing=plan.for_each_check(rules.halve_smoothing.output.trajectory, "smoothing"),
        other_size=plan.for_each_check(rules.vary_lattice.output.trajectory, "size"),
        other_edges=plan.for_each_check(rules.vary_lattice.output.trajectory, "edges"),
    output:
        results="{run}/tissue/tissue.csv",
        each_start="{run}/tissue/starts.csv",
        cilia="{run}/tissue/cilia.csv",
        maps="{run}/tissue/maps.csv",
        coherence="{run}/tissue/coherence.csv",
        checks="{run}/tissue/checks.csv",
        structure="{run}/tissue/structure.npz",
    log:
        "{run}/logs/measure.log",
    params:
        settings=plan.settings("tissue/measure", *CARPET, *LAYOUT, "tissue.starts", "tissue.cycles", "tissue.checks"),


use rule stage as film_tissue with:
    input:
        model=MODEL,
        placed=PLACED,
        first="{run}/tissue/starts/0.npz",
    output:
        animation="{run}/figures/tissue.gif",
    log:
        "{run}/logs/film.log",
    params:
        settings=plan.settings("tissue/film", *CARPET, *LAYOUT, "animation.frames"),
