rule disorder_chunk:
    input:
        table=plan.shared("table", *TABLE),
        basin_ends=rules.count_basins.output.ends,
    output:
        ends="{run}/disorder/chunks/{chunk}.csv",
    log:
        "{run}/logs/disorder_chunk_{chunk}.log",
    priority: 3
    conda:
        ENVIRONMENT
    threads: plan.carpet_threads
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=240,
    params:
        settings=plan.settings("disorder_chunk", *CARPET, "seed", "disorder"),
        files=named_files,
    shell:
        plan.command("disorder_chunk", "{wildcards.chunk}")


rule count_disorder:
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
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("disorder", "seed"),
        files=named_files,
    shell:
        plan.command("disorder")
