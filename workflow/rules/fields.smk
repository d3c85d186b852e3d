use rule stage as sample_fields with:
    input:
        **BEATING,
    output:
        planes="{run}/fields/planes.npz",
        profile="{run}/fields/profile.csv",
        tracers="{run}/fields/tracers.csv",
        series=[f"{{run}}/fields/paraview/{name}.pvd" for name in SERIES],
        frames=[f"{{run}}/fields/paraview/{name}" for name in FRAME_FILES],
        body="{run}/fields/paraview/body.vtu" if plan.globe else [],
    log:
        "{run}/logs/fields.log",
    params:
        settings=plan.settings("fields/fields", *BEATING_KEYS, "fields"),
