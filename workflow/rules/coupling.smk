use rule stage as explain_coupling with:
    input:
        model=MODEL,
        basins=rules.count_basins.output.basins,
    output:
        neighbours="{run}/coupling/neighbours.csv",
        functions="{run}/coupling/functions.csv",
        removals="{run}/coupling/removals.csv",
    log:
        "{run}/logs/coupling.log",
    params:
        settings=plan.settings("coupling/coupling", *SITES, "basins.trajectories", "basins.max_cycles"),
