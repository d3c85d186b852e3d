use rule stage as draw_traces with:
    output:
        traces="{run}/beat/traces.csv",
    log:
        "{run}/logs/draw_traces.log",
    params:
        settings=plan.settings("beat/draw_traces", "beat.example"),


use rule stage as digitize with:
    input:
        traces=[] if plan.config.beat.path or plan.config.beat.source != "traces" else rules.draw_traces.output.traces,
        retrieved=plan.retrieved("beat.path"),
    output:
        beat="{run}/beat/beat.json",
        centrelines="{run}/beat/centrelines.csv",
        traced="{run}/beat/traced.csv",
        frames="{run}/beat/frames.csv",
    log:
        "{run}/logs/digitize.log",
    params:
        settings=plan.settings("beat/digitize", *BEAT),
