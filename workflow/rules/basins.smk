use rule stage as basin_chunk with:
    input:
        model=MODEL,
    output:
        ends="{run}/basins/chunks/{chunk}.csv",
    log:
        "{run}/logs/basin_chunk_{chunk}.log",
    priority: 4
    params:
        settings=plan.settings("basins/basin_chunk", *SITES, "shortcuts", "basins"),


use rule stage as count_basins with:
    input:
        model=MODEL,
        chunks=plan.chunks("basins", rules.basin_chunk.output.ends),
    output:
        basins="{run}/basins/basins.csv",
        ends="{run}/basins/trajectories.csv",
    log:
        "{run}/logs/basins.log",
    priority: 4
    params:
        settings=plan.settings("basins/basins", *SITES),
