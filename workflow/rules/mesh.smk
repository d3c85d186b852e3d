rule clearance:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
    output:
        clearance="{run}/mesh/clearance.json",
    log:
        "{run}/logs/clearance.log",
    priority: 5
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("clearance", "mesh", *GEOMETRY),
        files=named_files,
    shell:
        plan.command("clearance")


rule mesh:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
    output:
        tubes=expand("{{run}}/mesh/cilium_{n:02}.vtu", n=range(plan.config.friction.phases)),
    log:
        "{run}/logs/mesh.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=plan.settings("mesh", "mesh"),
        files=named_files,
    shell:
        plan.command("mesh")
