rule size_basins:
    input:
        table=plan.shared("table", *TABLE),
    output:
        basins="{run}/scaling/basins_{side}.csv",
    log:
        "{run}/logs/size_basins_{side}.log",
    priority: 2
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=240,
    params:
        settings=plan.settings(
            "size_basins", *GEOMETRY, "coupling", "seed", "scaling.trajectories", "scaling.max_cycles"
        ),
        files=named_files,
    shell:
        plan.command("size_basins", "{wildcards.side}")


rule relaxation:
    input:
        table=plan.shared("table", *TABLE),
        waves=rules.find_waves.output.waves,
        basins=rules.count_basins.output.basins,
        sized=expand(rules.size_basins.output.basins, side=build.sampled_sides(plan.config), allow_missing=True),
    output:
        relaxation="{run}/scaling/relaxation.csv",
        fit="{run}/scaling/fit.json",
    log:
        "{run}/logs/relaxation.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        settings=plan.settings(
            "relaxation",
            *CARPET,
            "scaling.sizes",
            "scaling.cells",
            "scaling.sampled_cilia",
            "scaling.trajectories",
            "basins.trajectories",
        ),
        files=named_files,
    shell:
        plan.command("relaxation")


rule prefactor:
    input:
        table=plan.shared("table", *TABLE),
        relaxation=rules.relaxation.output.relaxation,
    output:
        prefactor="{run}/infinite/prefactor.csv",
    log:
        "{run}/logs/prefactor.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=10,
    params:
        settings=plan.settings("prefactor", *GEOMETRY, "coupling"),
        files=named_files,
    shell:
        plan.command("prefactor")
