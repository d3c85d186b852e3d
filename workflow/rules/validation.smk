use rule stage as validate with:
    input:
        table=TABLE[:1] if plan.makes("friction") else [],
        basins=rules.count_basins.output.basins,
        ends=rules.count_basins.output.ends,
        threshold=rules.count_disorder.output.threshold,
        summary=rules.find_waves.output.summary if plan.periodic else [],
        fit=rules.relaxation.output.fit if plan.periodic else [],
        pumping=rules.map_pumping.output.pumping if plan.makes("pumping") else [],
        random=rules.map_pumping.output.random if plan.makes("pumping") else [],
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
    params:
        settings=plan.settings("validation/validation", *CARPET),
