rule map_pumping:
    input:
        table=plan.shared("table", *TABLE),
    output:
        pumping="{run}/pumping/waves.csv",
        random="{run}/pumping/random.csv",
    log:
        "{run}/logs/pumping.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=60,
    params:
        settings=plan.settings("pumping", *CARPET, "beat.frequency_hz", "beat.length_um"),
        files=named_files,
    shell:
        plan.command("pumping")


rule noise_size:
    input:
        table=plan.shared("table", *TABLE),
        waves=WAVES,
        basins=rules.count_basins.output.basins,
    output:
        noise="{run}/noise/sizes/{side}.csv",
        correlations="{run}/noise/sizes/{side}_correlations.csv",
    log:
        "{run}/logs/noise_size_{side}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=240,
    params:
        settings=plan.settings("noise_size", *CARPET, "seed", "beat.frequency_hz", *NOISE),
        files=named_files,
    shell:
        plan.command("noise_size", "{wildcards.side}")


rule gather_noise:
    input:
        sized=expand(rules.noise_size.output.noise, side=sorted(set(plan.config.noise.sizes)), allow_missing=True),
        sized_correlations=expand(
            rules.noise_size.output.correlations, side=sorted(set(plan.config.noise.sizes)), allow_missing=True
        ),
    output:
        noise="{run}/noise/noise.csv",
        correlations="{run}/noise/correlations.csv",
    log:
        "{run}/logs/noise.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("noise"),
        files=named_files,
    shell:
        plan.command("noise")


rule gather_scan:
    input:
        basins=expand(rules.count_basins.output.basins, run=plan.scan),
        ends=expand(rules.count_basins.output.ends, run=plan.scan),
        waves=[f"{plan.owner(point, 'waves')}/waves/waves.csv" for point in plan.scan] * plan.periodic,
    output:
        scan="{run}/scan/scan.csv",
    log:
        "{run}/logs/scan.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("scan", "scan"),
        files=named_files,
    shell:
        plan.command("scan")


rule animate:
    input:
        table=plan.shared("table", *TABLE),
        beat=plan.shared("beat", rules.digitize.output.beat),
    output:
        animation="{run}/figures/animation.gif",
    log:
        "{run}/logs/animation.log",
    conda:
        ENVIRONMENT
    threads: plan.carpet_threads
    resources:
        mem_mb=plan.carpet_memory_mb,
        runtime=120,
    params:
        settings=plan.settings("animation", *CARPET, "seed", "animation"),
        files=named_files,
    shell:
        plan.command("animation")
