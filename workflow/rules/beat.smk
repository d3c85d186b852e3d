use rule stage as draw_traces with:
    output:
        traces="{run}/beat/traces.csv",
    log:
        "{run}/logs/draw_traces.log",
    params:
        settings=plan.settings("beat/draw_traces", "beat.example"),


use rule stage as digitize with:
    input:
        traces=plan.drawn_traces,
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


use rule stage as describe_beat with:
    input:
        beats=plan.beat_files,
    output:
        features="{run}/beat/features.csv",
    log:
        "{run}/logs/describe.log",
    params:
        settings=plan.settings("beat/describe", *FEATURES),
