use rule stage as noise_size with:
    input:
        model=MODEL,
        waves=WAVES,
        basins=rules.count_basins.output.basins,
    output:
        noise="{run}/noise/sizes/{side}.csv",
        correlations="{run}/noise/sizes/{side}_correlations.csv",
    log:
        "{run}/logs/noise_size_{side}.log",
    params:
        settings=plan.settings("noise/noise_size", *CARPET, "seed", "beat.frequency_hz", *NOISE),


use rule stage as gather_noise with:
    input:
        sized=expand(rules.noise_size.output.noise, side=sorted(set(plan.config.noise.sizes)), allow_missing=True),
        sized_correlations=expand(
            rules.noise_size.output.correlations, side=sorted(set(plan.config.noise.sizes)), allow_missing=True
        ),
    output:
        noise="{run}/noise/noise.csv",
        correlations="{run}/noise/correlations.csv",
    log:
        "{run}/logs/noise.log",
    params:
        settings=plan.settings("noise/noise", "noise.sizes"),
