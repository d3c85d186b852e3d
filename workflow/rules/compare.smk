if plan.compares_tissue:
    COMPARED = rules.impose.output if plan.imposes else rules.measure_tissue.output
    CONDITION = {"results": COMPARED.results, "starts": COMPARED.each_start}
    CONDITION |= {"feeding": rules.feed.output.results} if plan.config.mouth.centre else {}
    CONDITION_KEYS = ("lattice", *LAYOUT, "tissue.imposed")
else:
    CONDITION = {"model": MODEL, "basins": rules.count_basins.output.basins, "ends": rules.count_basins.output.ends}
    CONDITION_KEYS = (*SITES, "basins.trajectories", "basins.max_cycles", "scan.checked_starts")


use rule stage as sum_up_condition with:
    input:
        **CONDITION,
        beats=plan.beat_files if plan.model.uses_beat(plan.config) else [],
    output:
        row="{run}/compare/row.csv",
        shapes="{run}/compare/own_shapes.csv",
    log:
        "{run}/logs/condition.log",
    params:
        settings=plan.settings("compare/condition", *CONDITION_KEYS, *FEATURES),


use rule stage as gather_conditions with:
    input:
        each_row=expand(rules.sum_up_condition.output.row, run=plan.conditions),
        each_shapes=expand(rules.sum_up_condition.output.shapes, run=plan.conditions),
        each_kinds=expand(COMPARED.kinds, run=plan.conditions) if plan.compares_tissue else [],
    output:
        table="{run}/compare/compare.csv",
        differences="{run}/compare/differences.csv",
        shapes="{run}/compare/shapes.csv",
        kinds="{run}/compare/kinds.csv",
    log:
        "{run}/logs/gather_conditions.log",
    params:
        settings=plan.settings("compare/gather_conditions", "conditions"),
