use rule stage as disorder_chunk with:
    input:
        model=MODEL,
        basin_ends=rules.count_basins.output.ends,
        settings=plan.settings("disorder/disorder_chunk", *CARPET, "seed", "shortcuts", "disorder"),
    output:
        ends="{run}/disorder/chunks/{chunk}.csv",
    log:
        "{run}/logs/disorder_chunk_{chunk}.log",
    priority: 3


use rule stage as count_disorder with:
    input:
        chunks=plan.chunks("disorder", rules.disorder_chunk.output.ends),
        settings=plan.settings("disorder/disorder", "seed"),
    output:
        disorder="{run}/disorder/disorder.csv",
        by_wave="{run}/disorder/by_wave.csv",
        ends="{run}/disorder/trajectories.csv",
        threshold="{run}/disorder/threshold.json",
    log:
        "{run}/logs/disorder.log",
    priority: 3
