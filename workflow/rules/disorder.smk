use rule stage as disorder_chunk with:
    input:
        model=MODEL,
        basin_ends=rules.count_basins.output.ends,
    output:
        ends="{run}/disorder/chunks/{chunk}.csv",
    log:
        "{run}/logs/disorder_chunk_{chunk}.log",
    priority: 3
    params:
        settings=plan.settings("disorder/disorder_chunk", *CARPET, "seed", "shortcuts", "disorder"),


use rule stage as count_disorder with:
    input:
        chunks=plan.chunks("disorder", rules.disorder_chunk.output.ends),
    output:
        disorder="{run}/disorder/disorder.csv",
        by_wave="{run}/disorder/by_wave.csv",
        ends="{run}/disorder/trajectories.csv",
        threshold="{run}/disorder/threshold.json",
    log:
        "{run}/logs/disorder.log",
    priority: 3
    params:
        settings=plan.settings("disorder/disorder", "seed"),
