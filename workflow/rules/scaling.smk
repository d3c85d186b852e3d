use rule stage as size_basins with:
    input:
        model=MODEL,
    output:
        basins="{run}/scaling/basins_{side}.csv",
    log:
        "{run}/logs/size_basins_{side}.log",
    priority: 2
    params:
        settings=plan.settings(
            "scaling/size_basins",
            *GEOMETRY,
            *COUPLING,
            "seed",
            "shortcuts",
            "scaling.trajectories",
            "scaling.max_cycles",
        ),


use rule stage as relaxation with:
    input:
        model=MODEL,
        waves=rules.find_waves.output.waves,
        basins=rules.count_basins.output.basins,
        sized=expand(rules.size_basins.output.basins, side=build.sampled_sides(plan.config), allow_missing=True),
    output:
        relaxation="{run}/scaling/relaxation.csv",
        fit="{run}/scaling/fit.json",
    log:
        "{run}/logs/relaxation.log",
    priority: 1
    params:
        settings=plan.settings(
            "scaling/relaxation",
            *CARPET,
            "scaling.sizes",
            "scaling.cells",
            "scaling.sampled_cilia",
            "scaling.trajectories",
            "basins.trajectories",
        ),


use rule stage as stability_maps with:
    input:
        model=MODEL,
    output:
        maps="{run}/scaling/maps.csv",
    log:
        "{run}/logs/stability_maps.log",
    params:
        settings=plan.settings("scaling/stability_maps", *GEOMETRY, *COUPLING, "scaling.maps"),
