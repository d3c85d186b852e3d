use rule stage as find_locking with:
    input:
        model=MODEL,
        placed=PLACED,
    output:
        ranges="{run}/locking/locking.csv",
    log:
        "{run}/logs/locking.log",
    params:
        settings=plan.settings("locking/locking", *CARPET, *LAYOUT, "locking"),
