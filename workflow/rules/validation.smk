rule validate:
    input:
        table=TABLE[:1],
        basins=rules.count_basins.output.basins,
        ends=rules.count_basins.output.ends,
        threshold=rules.count_disorder.output.threshold,
        summary=[rules.find_waves.output.summary] * plan.periodic,
        fit=[rules.relaxation.output.fit] * plan.periodic,
        pumping=[rules.map_pumping.output.pumping] * plan.pumps,
        random=[rules.map_pumping.output.random] * plan.pumps,
    output:
        validation="{run}/validation/validation.csv",
        markdown="{run}/validation/validation.md",
        html=report(
            "{run}/validation/validation.html",
            caption="../report/validation.rst",
            category="Validation",
            labels={"page": "claims of the paper"},
        ),
    log:
        "{run}/logs/validation.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("validation", "lattice", "beat.frequency_hz"),
        files=named_files,
    shell:
        plan.command("validation")


rule provenance:
    output:
        config="{run}/config.yaml",
        provenance=report(
            "{run}/provenance.json",
            caption="../report/provenance.rst",
            category="Provenance",
            labels={"page": "config, versions and seeds"},
        ),
    log:
        "{run}/logs/provenance.log",
    priority: 6
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("provenance", *type(plan.config).model_fields),
        files=named_files,
    shell:
        plan.command("provenance")
