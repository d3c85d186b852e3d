use rule stage as feed with:
    input:
        **BEATING,
    output:
        results="{run}/feeding/feeding.csv",
        maps="{run}/feeding/maps.npz",
    log:
        "{run}/logs/feeding.log",
    params:
        settings=plan.settings("feeding/feeding", *BEATING_KEYS, "mouth"),
