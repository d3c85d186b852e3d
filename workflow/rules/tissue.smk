PLACED = "{run}/video/tissue.npz" if plan.predicts else []
# What a job reads in order to have the cilia in motion: under imposed beating, or at the end of the first start.
BEATING = {
    "model": MODEL,
    "placed": PLACED,
    "seen": "{run}/video/phases.npz" if plan.predicts else [],
    "first": [] if plan.imposes else "{run}/tissue/starts/0.npz",
}
GLOBE = plan.globe or "sphere"
BEATING_KEYS = (*CARPET, *LAYOUT, "tissue.imposed")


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
        refitted=plan.refitted_files,
        placed=PLACED,
    output:
        trajectory="{run}/tissue/starts/{check}.npz",
    log:
        "{run}/logs/variant_{check}.log",
    priority: 4
    params:
        settings=plan.settings("tissue/variant", *CARPET, *LAYOUT, "tissue.cycles", "tissue.start"),


use rule stage as measure_tissue with:
    input:
        model=MODEL,
        placed=PLACED,
        starts=plan.for_each_start(rules.follow_tissue.output.trajectory),
        half_smoothing=plan.for_each_check(rules.halve_smoothing.output.trajectory, "smoothing"),
        other_size=plan.for_each_check(rules.vary_lattice.output.trajectory, "size"),
        other_edges=plan.for_each_check(rules.vary_lattice.output.trajectory, "edges"),
        other_drive=plan.for_each_check(rules.vary_lattice.output.trajectory, "drive"),
        other_bending=plan.for_each_check(rules.vary_lattice.output.trajectory, "bending"),
        other_efficiency=plan.for_each_check(rules.vary_lattice.output.trajectory, "efficiency"),
        other_beat=plan.for_each_check(rules.vary_lattice.output.trajectory, "beat"),
        other_resolution=plan.for_each_check(rules.vary_lattice.output.trajectory, "resolution"),
        refitted=plan.refitted_files,
    output:
        results="{run}/tissue/tissue.csv",
        each_start="{run}/tissue/starts.csv",
        cilia="{run}/tissue/cilia.csv",
        maps="{run}/tissue/maps.csv",
        coherence="{run}/tissue/coherence.csv",
        checks="{run}/tissue/checks.csv",
        statements="{run}/tissue/statements.csv",
        structure="{run}/tissue/structure.npz",
        kinds="{run}/tissue/kinds.csv",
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


use rule stage as swim with:
    input:
        **BEATING,
        recording="{run}/imposed/recording.npz" if plan.imposes and plan.globe else [],
    output:
        path="{run}/tissue/path.csv",
        scene="{run}/tissue/scene.npz",
        animation=f"{{run}}/figures/{GLOBE}.gif",
    log:
        "{run}/logs/swim.log",
    params:
        settings=plan.settings("tissue/swim", *BEATING_KEYS, "animation.frames"),
