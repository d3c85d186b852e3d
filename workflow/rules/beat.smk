rule draw_traces:
    output:
        traces="{run}/beat/traces.csv",
    log:
        "{run}/logs/draw_traces.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("draw_traces", "beat.example"),
        files=named_files,
    shell:
        plan.command("draw_traces")


rule digitize:
    input:
        traces=[] if plan.config.beat.path or plan.config.beat.source != "traces" else rules.draw_traces.output.traces,
    output:
        beat="{run}/beat/beat.json",
        centrelines="{run}/beat/centrelines.csv",
        traced="{run}/beat/traced.csv",
    log:
        "{run}/logs/digitize.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=plan.settings("digitize", *BEAT),
        files=named_files,
    shell:
        plan.command("digitize")
