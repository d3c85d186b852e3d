rule find_waves:
    input:
        table=plan.shared("table", *TABLE),
    output:
        waves="{run}/waves/waves.csv",
        spectra="{run}/waves/spectra.npz",
        summary="{run}/waves/summary.json",
    log:
        "{run}/logs/waves.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=240,
    params:
        settings=plan.settings("waves", *CARPET),
        files=named_files,
    shell:
        plan.command("waves")


# An open carpet has no exact waves, only local ones.
WAVES = [rules.find_waves.output.waves] * plan.periodic


rule local_waves:
    input:
        table=plan.shared("table", *TABLE),
    output:
        local="{run}/waves/local.csv",
    log:
        "{run}/logs/local_waves.log",
    conda:
        ENVIRONMENT
    threads: plan.carpet_threads
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=240,
    params:
        settings=plan.settings("local_waves", *CARPET, "seed", "basins.trajectories", "basins.max_cycles"),
        files=named_files,
    shell:
        plan.command("local_waves")


rule map_infinite:
    input:
        table=plan.shared("table", *TABLE),
    output:
        infinite="{run}/infinite/infinite.csv",
    log:
        "{run}/logs/infinite.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=plan.settings("infinite", *GEOMETRY, "coupling", "infinite"),
        files=named_files,
    shell:
        plan.command("infinite")


rule stability_maps:
    input:
        table=plan.shared("table", *TABLE),
    output:
        maps="{run}/scaling/maps.csv",
    log:
        "{run}/logs/stability_maps.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=plan.settings("stability_maps", *GEOMETRY, "coupling", "scaling.maps"),
        files=named_files,
    shell:
        plan.command("stability_maps")
