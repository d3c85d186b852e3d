include: "workflow/Snakefile"


# An included file cannot set the default target.
rule everything:
    default_target: True
    input:
        rules.all.input,
    params:
        target=rules.all.params.target,
