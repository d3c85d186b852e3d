use rule stage as find_waves with:
    input:
        model=MODEL,
    output:
        waves="{run}/waves/waves.csv",
        spectra="{run}/waves/spectra.npz",
        summary="{run}/waves/summary.json",
    log:
        "{run}/logs/waves.log",
    priority: 4
    params:
        settings=plan.settings("waves/waves", *CARPET),


# A carpet with open edges or with defects has no exact waves, only local ones.
WAVES = rules.find_waves.output.waves if plan.periodic else []


use rule stage as local_waves with:
    input:
        model=MODEL,
    output:
        local="{run}/waves/local.csv",
    log:
        "{run}/logs/local_waves.log",
    params:
        settings=plan.settings("waves/local_waves", *SITES, "basins.trajectories", "basins.max_cycles"),
