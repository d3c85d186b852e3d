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
