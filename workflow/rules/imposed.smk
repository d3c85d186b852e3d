use rule stage as impose with:
    input:
        **BEATING,
    output:
        results="{run}/imposed/imposed.csv",
        each_start="{run}/imposed/starts.csv",
        cilia="{run}/imposed/cilia.csv",
        kinds="{run}/imposed/kinds.csv",
    log:
        "{run}/logs/impose.log",
    params:
        settings=plan.settings("imposed/impose", *BEATING_KEYS, "tissue.starts"),
