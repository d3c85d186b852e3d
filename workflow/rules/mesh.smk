use rule stage as clearance with:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
    output:
        clearance="{run}/mesh/clearance.json",
    log:
        "{run}/logs/clearance.log",
    priority: 5
    params:
        settings=plan.settings("mesh/clearance", "mesh", *GEOMETRY, "coupling.model", "coupling.cut_off"),


use rule stage as mesh with:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
    output:
        tubes=expand("{{run}}/mesh/cilium_{n:02}.vtu", n=range(plan.config.friction.phases)),
    log:
        "{run}/logs/mesh.log",
    params:
        settings=plan.settings("mesh/mesh", "mesh", "friction.phases"),
