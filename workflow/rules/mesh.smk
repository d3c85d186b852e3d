use rule stage as clearance with:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
        settings=plan.settings("mesh/clearance", "mesh", *GEOMETRY, "coupling.model"),
    output:
        clearance="{run}/mesh/clearance.json",
    log:
        "{run}/logs/clearance.log",
    priority: 5


use rule stage as mesh with:
    input:
        beat=plan.shared("beat", rules.digitize.output.beat),
        settings=plan.settings("mesh/mesh", "mesh", "friction.phases"),
    output:
        tubes=expand("{{run}}/mesh/cilium_{n:02}.vtu", n=range(plan.config.friction.phases)),
    log:
        "{run}/logs/mesh.log",
