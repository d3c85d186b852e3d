rule basin_chunk:
    input:
        table=plan.shared("table", *TABLE),
    output:
        ends="{run}/basins/chunks/{chunk}.csv",
    log:
        "{run}/logs/basin_chunk_{chunk}.log",
    priority: 4
    conda:
        ENVIRONMENT
    threads: plan.carpet_threads
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=240,
    params:
        settings=plan.settings("basin_chunk", *CARPET, "seed", "basins"),
        files=named_files,
    shell:
        plan.command("basin_chunk", "{wildcards.chunk}")


rule count_basins:
    input:
        table=plan.shared("table", *TABLE),
        chunks=plan.chunks("basins", rules.basin_chunk.output.ends),
    output:
        basins="{run}/basins/basins.csv",
        ends="{run}/basins/trajectories.csv",
    log:
        "{run}/logs/basins.log",
    priority: 4
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=10,
    params:
        settings=plan.settings("basins", *CARPET),
        files=named_files,
    shell:
        plan.command("basins")


rule slice_chunk:
    input:
        table=plan.shared("table", *TABLE),
        waves=WAVES,
    output:
        ends="{run}/slice/chunks/{chunk}.csv",
    log:
        "{run}/logs/slice_chunk_{chunk}.log",
    priority: 3
    conda:
        ENVIRONMENT
    threads: plan.carpet_threads
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=240,
    params:
        settings=plan.settings("slice_chunk", *CARPET, "slice"),
        files=named_files,
    shell:
        plan.command("slice_chunk", "{wildcards.chunk}")


rule slice:
    input:
        chunks=plan.chunks("slice", rules.slice_chunk.output.ends),
    output:
        slice="{run}/slice/slice.csv",
    log:
        "{run}/logs/slice.log",
    priority: 3
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("slice"),
        files=named_files,
    shell:
        plan.command("slice")


rule chimera:
    input:
        table=plan.shared("table", *TABLE),
        slice=rules.slice.output.slice,
    output:
        chimera="{run}/slice/chimera.npz",
    log:
        "{run}/logs/chimera.log",
    priority: 2
    conda:
        ENVIRONMENT
    threads: plan.carpet_threads
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=240,
    params:
        settings=plan.settings("chimera", *CARPET, "chimera"),
        files=named_files,
    shell:
        plan.command("chimera")
