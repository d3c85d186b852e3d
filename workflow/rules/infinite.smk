use rule stage as map_infinite with:
    input:
        model=MODEL,
        settings=plan.settings("infinite/infinite", *GEOMETRY, *COUPLING, "infinite"),
    output:
        infinite="{run}/infinite/infinite.csv",
    log:
        "{run}/logs/infinite.log",


use rule stage as prefactor with:
    input:
        model=MODEL,
        relaxation=rules.relaxation.output.relaxation,
        settings=plan.settings("infinite/prefactor", *GEOMETRY, *COUPLING),
    output:
        prefactor="{run}/infinite/prefactor.csv",
    log:
        "{run}/logs/prefactor.log",
    priority: 1
