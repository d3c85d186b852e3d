use rule stage as map_infinite with:
    input:
        model=MODEL,
    output:
        infinite="{run}/infinite/infinite.csv",
    log:
        "{run}/logs/infinite.log",
    params:
        settings=plan.settings("infinite/infinite", *GEOMETRY, *COUPLING, "infinite"),


use rule stage as prefactor with:
    input:
        model=MODEL,
        relaxation=rules.relaxation.output.relaxation,
    output:
        prefactor="{run}/infinite/prefactor.csv",
    log:
        "{run}/logs/prefactor.log",
    priority: 1
    params:
        settings=plan.settings("infinite/prefactor", *GEOMETRY, *COUPLING),
