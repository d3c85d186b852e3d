use rule stage as slice_chunk with:
    input:
        model=MODEL,
        waves=WAVES,
    output:
        ends="{run}/slice/chunks/{chunk}.csv",
    log:
        "{run}/logs/slice_chunk_{chunk}.log",
    priority: 4
    params:
        settings=plan.settings("slice/slice_chunk", *CARPET, "shortcuts", "slice"),


use rule stage as slice with:
    input:
        chunks=plan.chunks("slice", rules.slice_chunk.output.ends),
    output:
        slice="{run}/slice/slice.csv",
    log:
        "{run}/logs/slice.log",
    priority: 3
    params:
        settings=plan.settings("slice/slice"),


use rule stage as chimera with:
    input:
        model=MODEL,
        slice=rules.slice.output.slice,
    output:
        chimera="{run}/slice/chimera.npz",
    log:
        "{run}/logs/chimera.log",
    priority: 3
    params:
        settings=plan.settings("slice/chimera", *CARPET, "chimera"),
