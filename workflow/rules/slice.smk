use rule stage as slice_chunk with:
    input:
        model=MODEL,
        waves=WAVES,
        settings=plan.settings("slice/slice_chunk", *CARPET, "shortcuts", "slice"),
    output:
        ends="{run}/slice/chunks/{chunk}.csv",
    log:
        "{run}/logs/slice_chunk_{chunk}.log",
    priority: 4


use rule stage as slice with:
    input:
        chunks=plan.chunks("slice", rules.slice_chunk.output.ends),
        settings=plan.settings("slice/slice"),
    output:
        slice="{run}/slice/slice.csv",
    log:
        "{run}/logs/slice.log",
    priority: 3


use rule stage as chimera with:
    input:
        model=MODEL,
        slice=rules.slice.output.slice,
        settings=plan.settings("slice/chimera", *CARPET, "chimera"),
    output:
        chimera="{run}/slice/chimera.npz",
    log:
        "{run}/logs/chimera.log",
    priority: 3
