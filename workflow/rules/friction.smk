if plan.config.friction.tables:

    rule ready_tables:
        output:
            table="{run}/friction/table.json",
            own="{run}/friction/self.csv",
            pairs="{run}/friction/pairs.csv",
        log:
            "{run}/logs/ready_tables.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            settings=plan.settings("ready_tables", "friction.tables", "friction.neighbours", *GEOMETRY),
            files=named_files,
        shell:
            plan.command("ready_tables")

else:

    rule responses:
        input:
            beat=plan.shared("beat", rules.digitize.output.beat),
        output:
            responses="{run}/friction/responses.npz",
        log:
            "{run}/logs/responses.log",
        priority: 5
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=plan.stokes_memory_mb(),
            runtime=120,
        params:
            settings=plan.settings("responses", *RESPONSES),
            files=plan.files_and_geometry,
        shell:
            plan.command("responses")

    rule samples:
        input:
            beat=plan.shared("beat", rules.digitize.output.beat),
            responses=plan.shared("responses", rules.responses.output.responses),
            clearance=rules.clearance.output.clearance,
        output:
            samples="{run}/friction/samples.npz",
        log:
            "{run}/logs/samples.log",
        priority: 5
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=plan.stokes_memory_mb(),
            runtime=240,
        params:
            settings=plan.settings("samples", *SAMPLES),
            files=named_files,
        shell:
            plan.command("samples")

    rule fit:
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
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            settings=plan.settings("fit", "friction.order"),
            files=named_files,
        shell:
            plan.command("fit")


# The files of the friction table, of which a Kuramoto model needs none.
TABLE = [f"{{run}}/friction/{name}" for name in ("table.json", "self.csv", "pairs.csv")] * plan.hydrodynamic
