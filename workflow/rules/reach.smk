# The wildcard `range` is cutoff for the pair tables, and full for the model without one.
EITHER_MODEL = lambda wildcards: expand(FILES_OF[wildcards.range], run=wildcards.run)
REFERENCES = {"model": MODEL, "full": FILES_OF["full"] if plan.solves_stokes else []}


use rule stage as compare_verdicts with:
    input:
        **REFERENCES,
    output:
        verdicts="{run}/reach/verdicts.json",
    log:
        "{run}/logs/verdicts.log",
    priority: 2
    params:
        settings=plan.settings("reach/verdicts", *CARPET, "friction.wall", *NO_CUTOFF),


use rule stage as check_reach with:
    input:
        **REFERENCES,
        basins=rules.count_basins.output.basins,
    output:
        check="{run}/reach/check.json",
    log:
        "{run}/logs/check.log",
    params:
        settings=plan.settings("reach/check", *SITES, "friction.wall", *NO_CUTOFF),


use rule stage as reach_chunk with:
    input:
        model=EITHER_MODEL,
    output:
        ends="{run}/reach/chunks/{range}_{chunk}.csv",
    log:
        "{run}/logs/reach_chunk_{range}_{chunk}.log",
    priority: 4
    params:
        settings=plan.settings(
            "reach/reach_chunk",
            *CARPET,
            *NO_CUTOFF,
            "seed",
            "reach.trajectories",
            "reach.max_cycles",
            "reach.chunk",
        ),


use rule stage as reach_waves with:
    input:
        model=EITHER_MODEL,
        chunks=plan.chunks("reach", rules.reach_chunk.output.ends),
    output:
        waves="{run}/reach/{range}/waves.csv",
        basins="{run}/reach/{range}/basins.csv",
        ends="{run}/reach/{range}/trajectories.csv",
        relaxation="{run}/reach/{range}/relaxation.csv",
    log:
        "{run}/logs/reach_waves_{range}.log",
    params:
        settings=plan.settings("reach/reach_waves", *CARPET, *NO_CUTOFF, "reach.sizes"),


use rule stage as gather_reach with:
    input:
        **{
            f"each_{name}": expand(path, range=["cutoff", "full"], allow_missing=True)
            for name, path in rules.reach_waves.output.items()
        },
    output:
        table="{run}/reach/reach.csv",
        waves="{run}/reach/waves.csv",
        basins="{run}/reach/basins.csv",
        relaxation="{run}/reach/relaxation.csv",
    log:
        "{run}/logs/reach.log",
    params:
        settings=plan.settings("reach/reach"),
