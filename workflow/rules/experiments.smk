PARAMECIA = cases.paramecia(plan.config.experiments.paramecium_sides, plan.config.experiments.starts)


use rule stage as volvox_pairs with:
    output:
        rows="{run}/experiments/pairs.csv",
        calibration="{run}/experiments/calibration.json",
    log:
        "{run}/logs/pairs.log",
    priority: 10
    params:
        settings=plan.settings("experiments/pairs"),


use rule stage as vary_calibration with:
    output:
        rows="{run}/experiments/sensitivity.csv",
    log:
        "{run}/logs/sensitivity.log",
    params:
        settings=plan.settings("experiments/sensitivity", "experiments.modes", "experiments.relaxations"),


use rule stage as chlamydomonas with:
    input:
        calibration=rules.volvox_pairs.output.calibration,
    output:
        rows="{run}/experiments/chlamydomonas.csv",
    log:
        "{run}/logs/chlamydomonas.log",
    params:
        settings=plan.settings("experiments/chlamydomonas"),


use rule stage as volvox_colony with:
    input:
        calibration=rules.volvox_pairs.output.calibration,
    output:
        trajectory="{run}/experiments/runs/colony_{case}.npz",
        measures="{run}/experiments/runs/colony_{case}.csv",
    log:
        "{run}/logs/colony_{case}.log",
    params:
        settings=plan.settings("experiments/colony", "seed", "experiments.colony_cilia", "experiments.colony_cycles"),


use rule stage as paramecium with:
    output:
        trajectory="{run}/experiments/runs/paramecium_{case}.npz",
        measures="{run}/experiments/runs/paramecium_{case}.csv",
    log:
        "{run}/logs/paramecium_{case}.log",
    params:
        settings=plan.settings("experiments/paramecium", "seed", "experiments.paramecium_cycles"),


use rule stage as gather_experiments with:
    input:
        pairs=rules.volvox_pairs.output.rows,
        sensitivity=rules.vary_calibration.output.rows,
        chlamydomonas=rules.chlamydomonas.output.rows,
        colonies=expand(rules.volvox_colony.output.measures, case=cases.COLONIES, allow_missing=True),
        paramecia=expand(rules.paramecium.output.measures, case=PARAMECIA, allow_missing=True),
    output:
        table="{run}/experiments/experiments.csv",
        page="{run}/experiments/experiments.md",
        colonies_table="{run}/experiments/colonies.csv",
        paramecia_table="{run}/experiments/paramecia.csv",
    log:
        "{run}/logs/experiments.log",
    params:
        settings=plan.settings("experiments/experiments", "experiments"),
