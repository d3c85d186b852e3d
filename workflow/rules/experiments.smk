EXPERIMENTS = plan.config.experiments
COLONIES = cases.colonies(EXPERIMENTS.colony_starts)
CHLAMYDOMONAS = cases.chlamydomonas(has_files=EXPERIMENTS.chlamydomonas_path is not None)
PARAMECIA = cases.paramecia(EXPERIMENTS.paramecium_sides, EXPERIMENTS.starts)
WHOLE_CELLS = cases.whole_cells("imposed", EXPERIMENTS.imposed_strokes_deg)
WHOLE_CELLS += cases.whole_cells("free", EXPERIMENTS.free_strokes_deg)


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
        measures="{run}/experiments/runs/chlamydomonas_{case}.csv",
    log:
        "{run}/logs/chlamydomonas_{case}.log",
    priority: 5
    params:
        settings=plan.settings("experiments/chlamydomonas", "experiments.chlamydomonas_path"),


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


use rule stage as imposed_cell with:
    output:
        measures="{run}/experiments/runs/cell_{case}.csv",
    log:
        "{run}/logs/cell_{case}.log",
    wildcard_constraints:
        case="imposed_[^/]+",
    params:
        settings=plan.settings("experiments/whole_cell", "experiments.cell_cilia"),


use rule stage as free_cell with:
    output:
        trajectory="{run}/experiments/runs/cell_{case}.npz",
        measures="{run}/experiments/runs/cell_{case}.csv",
    log:
        "{run}/logs/cell_{case}.log",
    wildcard_constraints:
        case="free_[^/]+",
    priority: 3
    params:
        settings=plan.settings("experiments/whole_cell", "seed", "experiments.cell_cilia", "experiments.cell_cycles"),


use rule stage as gather_experiments with:
    input:
        pairs=rules.volvox_pairs.output.rows,
        sensitivity=rules.vary_calibration.output.rows,
        chlamydomonas=expand(rules.chlamydomonas.output.measures, case=CHLAMYDOMONAS, allow_missing=True),
        colonies=expand(rules.volvox_colony.output.measures, case=COLONIES, allow_missing=True),
        paramecia=expand(rules.paramecium.output.measures, case=PARAMECIA, allow_missing=True),
        whole_cells=expand(rules.imposed_cell.output.measures, case=WHOLE_CELLS, allow_missing=True),
    output:
        table="{run}/experiments/experiments.csv",
        page="{run}/experiments/experiments.md",
        colonies_table="{run}/experiments/colonies.csv",
        chlamydomonas_rows="{run}/experiments/chlamydomonas.csv",
        chlamydomonas_table="{run}/experiments/chlamydomonas_cells.csv",
        whole_cells_table="{run}/experiments/whole_cells.csv",
        paramecia_table="{run}/experiments/paramecia.csv",
    log:
        "{run}/logs/experiments.log",
    params:
        settings=plan.settings("experiments/experiments", "experiments"),
