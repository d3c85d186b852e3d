if plan.config.friction.tables:

    use rule stage as ready_tables with:
        output:
            table="{run}/friction/table.json",
            own="{run}/friction/self.csv",
            pairs="{run}/friction/pairs.csv",
        log:
            "{run}/logs/ready_tables.log",
        params:
            settings=plan.settings("friction/ready_tables", "friction.tables", "friction.neighbours", *GEOMETRY),

else:

    use rule stage as responses with:
        input:
            beat=plan.shared("beat", rules.digitize.output.beat),
        output:
            responses="{run}/friction/responses.npz",
        log:
            "{run}/logs/responses.log",
        priority: 5
        params:
            settings=plan.settings("friction/responses", *RESPONSES),

    use rule stage as samples with:
        input:
            beat=plan.shared("beat", rules.digitize.output.beat),
            responses=plan.shared("responses", rules.responses.output.responses),
            clearance=rules.clearance.output.clearance,
        output:
            samples="{run}/friction/samples.npz",
        log:
            "{run}/logs/samples.log",
        priority: 5
        params:
            settings=plan.settings("friction/samples", *SAMPLES),

    use rule stage as fit with:
        input:
            beat=plan.shared("beat", rules.digitize.output.beat),
            samples=plan.shared("samples", rules.samples.output.samples),
        output:
            table="{run}/friction/table.json",
            own="{run}/friction/self.csv",
            pairs="{run}/friction/pairs.csv",
            candidates="{run}/friction/candidates/table.json",
            candidate_rows=multiext("{run}/friction/candidates/", "self.csv", "pairs.csv"),
            residuals="{run}/friction/residuals.csv",
        log:
            "{run}/logs/fit.log",
        priority: 5
        params:
            settings=plan.settings("friction/fit", *GEOMETRY, "friction.order"),

    use rule stage as compare_tables with:
        input:
            samples=rules.samples.output.samples,
            retrieved=plan.retrieved("friction.compare_with"),
        output:
            comparison="{run}/friction/comparison.csv",
        log:
            "{run}/logs/compare.log",
        params:
            settings=plan.settings("friction/compare", *GEOMETRY, "friction.order", "friction.compare_with"),


FILES_OF = {name: [f"{{run}}/{file}" for file in model_named(model).files] for name, model in RANGES.items()}
TABLE = FILES_OF["cutoff"]
MODEL = plan.model_files
