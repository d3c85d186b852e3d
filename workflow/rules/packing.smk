use rule stage as map_packing with:
    input:
        beat=rules.digitize.output.beat,
    output:
        packing="{run}/packing/packing.csv",
    log:
        "{run}/logs/packing.log",
    params:
        settings=plan.settings("packing/packing", *GEOMETRY, "mesh.radius_um", "packing"),
