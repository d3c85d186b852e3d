BASINS = {"basins": rules.count_basins.output.basins}
ALL_WAVES = {"waves": rules.find_waves.output.waves}

# Each figure that this config can have: the files that it draws, and the config keys that it reads.
FIGURES = {
    "fig3": (
        {
            **BASINS,
            "waves": WAVES,
            "ends": rules.count_basins.output.ends,
            "slice": rules.slice.output.slice,
            **{name: rules.count_disorder.output[name] for name in ("disorder", "by_wave", "threshold")},
        },
        ["lattice"],
    ),
    "infinite": (
        {**rules.map_infinite.output, "prefactor": [rules.prefactor.output.prefactor] * plan.periodic},
        GEOMETRY,
    ),
    "beat_fit": ({"beat": rules.digitize.output.beat, "traced": rules.digitize.output.traced}, []),
    "noise": (dict(rules.gather_noise.output.items()), ["noise.replicas", "noise.cycles"]),
    "scan": ({"scan": rules.gather_scan.output.scan}, []),
}
if plan.periodic:
    FIGURES["fig2"] = (
        {**ALL_WAVES, **BASINS, "summary": rules.find_waves.output.summary, **rules.relaxation.output},
        ["lattice"],
    )
    FIGURES["figS2"] = ({**ALL_WAVES, **BASINS}, ["lattice"])
    FIGURES["figS3"] = ({"maps": rules.stability_maps.output.maps}, GEOMETRY)
    FIGURES["figS4"] = ({"chimera": rules.chimera.output.chimera}, ["lattice"])
else:
    FIGURES["local_waves"] = ({"local": rules.local_waves.output.local}, ["lattice"])
if plan.pumps:
    FIGURES["pumping"] = ({**BASINS, **rules.map_pumping.output}, ["lattice"])
if plan.solves_stokes:
    FIGURES["fig1"] = (
        {
            "table": TABLE,
            "candidates": rules.fit.output.candidates,
            "centrelines": rules.digitize.output.centrelines,
            "flow": rules.flow.output.plane,
        },
        [],
    )
    FIGURES["figS1"] = ({"table": TABLE, "scene": rules.wall.output.scene, "samples": rules.samples.output.samples}, [])
    FIGURES["convergence"] = (
        {**rules.convergence.output, **rules.pairwise.output, "walls": rules.wall.output.walls},
        [],
    )
elif plan.hydrodynamic:
    FIGURES["fig1"] = FIGURES["figS1"] = ({"table": TABLE}, [])


for figure, (drawn, keys) in FIGURES.items():

    rule:
        name:
            f"draw_{figure}"
        input:
            **drawn,
        output:
            png=report(
                f"{{run}}/figures/{figure}.png",
                caption=f"../report/{figure}.rst",
                category="The paper" if figure.startswith("fig") else "Beyond the paper",
                labels={"figure": figure},
            ),
            pdf=f"{{run}}/figures/{figure}.pdf",
        log:
            f"{{run}}/logs/draw_{figure}.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=plan.carpet_memory_mb,
            runtime=20,
        params:
            settings=plan.settings("figure", *keys, figure=figure),
            files=named_files,
            figure=figure,
        shell:
            plan.command("figure", "{params.figure}")
