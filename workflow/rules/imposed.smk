use rule stage as impose with:
    input:
        **BEATING,
    output:
        results="{run}/imposed/imposed.csv",
        each_start="{run}/imposed/starts.csv",
        cilia="{run}/imposed/cilia.csv",
        kinds="{run}/imposed/kinds.csv",
        recording="{run}/imposed/recording.npz" if plan.globe else [],
    log:
        "{run}/logs/impose.log",
    params:
        settings=plan.settings("imposed/impose", *BEATING_KEYS, "tissue.starts"),


use rule stage as refine_body with:
    input:
        **BEATING,
        each_start=rules.impose.output.each_start,
    output:
        changes="{run}/imposed/resolution.csv",
    log:
        "{run}/logs/resolution.log",
    params:
        settings=plan.settings("imposed/resolution", *BEATING_KEYS),
