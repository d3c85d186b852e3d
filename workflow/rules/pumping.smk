use rule stage as map_pumping with:
    input:
        model=MODEL,
    output:
        pumping="{run}/pumping/waves.csv",
        random="{run}/pumping/random.csv",
    log:
        "{run}/logs/pumping.log",
    params:
        settings=plan.settings("pumping/pumping", *CARPET, "beat.frequency_hz", "beat.length_um"),


use rule stage as map_imposed_waves with:
    input:
        model=MODEL,
        starts=rules.measure_tissue.output.each_start,
    output:
        waves="{run}/pumping/imposed.csv",
    log:
        "{run}/logs/imposed_waves.log",
    params:
        settings=plan.settings("pumping/imposed_waves", *CARPET, "pumping"),
