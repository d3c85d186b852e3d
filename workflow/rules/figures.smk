BASINS = {"basins": rules.count_basins.output.basins}
ALL_WAVES = {"waves": rules.find_waves.output.waves}

# Each figure that this config can have: the files that its `draw` takes, by argument, and the config keys that it reads.
FIGURES = {
    "basins": ({**BASINS, "waves": WAVES, "starts": rules.count_basins.output.ends}, ["lattice", *LAYOUT]),
    "coupling": ({**rules.explain_coupling.output, **BASINS}, []),
    "fig3": (
        {
            **BASINS,
            "waves": WAVES,
            "starts": rules.count_basins.output.ends,
            "ends": rules.slice.output.slice,
            **{name: rules.count_disorder.output[name] for name in ("disorder", "by_wave", "threshold")},
        },
        ["lattice"],
    ),
    "infinite": (
        {"waves": rules.map_infinite.output.infinite, "prefactor": rules.prefactor.output if plan.periodic else []},
        GEOMETRY,
    ),
    "beat_fit": (
        {
            "beat": rules.digitize.output.beat,
            "notes": rules.digitize.output.beat,
            "traced": rules.digitize.output.traced,
            "frames": rules.digitize.output.frames,
        },
        [],
    ),
    "noise": (
        {"table": rules.gather_noise.output.noise, "correlations": rules.gather_noise.output.correlations},
        ["noise.replicas", "noise.cycles"],
    ),
    "reach": ({**rules.gather_reach.output}, ["lattice"]),
    "tissue": (
        {
            **{
                name: rules.measure_tissue.output[name]
                for name in ("cilia", "maps", "coherence", "results", "structure")
            },
            "starts": rules.measure_tissue.output.each_start,
        },
        [],
    ),
    GLOBE: (
        {
            **{name: rules.measure_tissue.output[name] for name in ("cilia", "maps", "results", "structure")},
            "starts": rules.measure_tissue.output.each_start,
            **{name: rules.swim.output[name] for name in ("path", "scene")},
        },
        [],
    ),
    "imposed": (
        {
            **{name: rules.impose.output[name] for name in ("results", "cilia")},
            **{name: rules.swim.output[name] for name in ("path", "scene") if plan.globe},
        },
        [],
    ),
    "imposed_waves": ({"waves": rules.map_imposed_waves.output.waves}, ["lattice", "pumping"]),
    "fields": ({name: rules.sample_fields.output[name] for name in ("planes", "profile", "tracers")}, []),
    "feeding": ({**rules.feed.output}, []),
    "locking": ({"ranges": rules.find_locking.output.ranges}, []),
    "experiments": ({"table": rules.gather_experiments.output.table}, []),
    "video": ({"maps": (rules.measure_video if plan.config.video.path else rules.measure_film).output.maps}, []),
    "recordings": ({"table": rules.gather_recordings.output.table}, []),
    "packing": ({"table": rules.map_packing.output.packing}, GEOMETRY),
    "compare": ({name: rules.gather_conditions.output[name] for name in ("table", "differences", "shapes")}, []),
    "scan": ({"table": rules.gather_scan.output.scan}, ["scan.measured"]),
}
if plan.scans_tissue:
    FIGURES["scan"][0]["starts"] = rules.gather_scan.output.each_start
elif plan.scans_in_chunks and not plan.is_exact:
    FIGURES["scan"][0]["checks"] = rules.gather_scan_checks.output.checks
if plan.predicts:
    FIGURES["prediction"] = ({"video": rules.measure_video.output.maps, "film": rules.measure_film.output.maps}, [])
if not plan.makes("infinite"):
    del FIGURES["infinite"]
if plan.periodic:
    FIGURES["fig2"] = (
        {**ALL_WAVES, **BASINS, "summary": rules.find_waves.output.summary, **rules.relaxation.output},
        ["lattice"],
    )
    FIGURES["waves"] = ({**ALL_WAVES, "summary": rules.find_waves.output.summary}, ["lattice"])
    FIGURES["figS2"] = ({**ALL_WAVES, **BASINS}, ["lattice"])
    FIGURES["figS3"] = ({"maps": rules.stability_maps.output.maps}, GEOMETRY)
    FIGURES["figS4"] = ({"found": rules.chimera.output.chimera}, ["lattice"])
else:
    FIGURES["local_waves"] = ({"rows": rules.local_waves.output.local}, ["lattice", *LAYOUT])
if plan.makes("pumping"):
    FIGURES["pumping"] = (
        {**BASINS, "waves": rules.map_pumping.output.pumping, "random": rules.map_pumping.output.random},
        ["lattice"],
    )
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
elif plan.makes("friction"):
    FIGURES["fig1"] = FIGURES["figS1"] = ({"table": TABLE}, [])
# These show what the model predicts, and say so if it is an approximation.
PREDICTIONS = [
    "basins",
    "waves",
    "local_waves",
    "fig2",
    "fig3",
    "figS2",
    "figS3",
    "figS4",
    "infinite",
    "noise",
    "reach",
]
for figure in FIGURES.keys() & {*PREDICTIONS, "scan", "compare"}:
    FIGURES[figure] = (FIGURES[figure][0], [*FIGURES[figure][1], "coupling.model", "coupling.cut_off"])


use rule stage as draw with:
    input:
        unpack(plan.figure_inputs(FIGURES)),
    output:
        png=report(
            "{run}/figures/{figure}.png",
            caption="../report/figures.rst",
            category=lambda wildcards: "The paper" if wildcards.figure.startswith("fig") else "Beyond the paper",
            labels={"figure": "{figure}"},
        ),
        pdf="{run}/figures/{figure}.pdf",
    log:
        "{run}/logs/draw_{figure}.log",
    wildcard_constraints:
        figure="|".join(FIGURES),
    params:
        settings=plan.figure_settings(FIGURES),


use rule stage as animate with:
    input:
        model=MODEL,
        beat=plan.shared("beat", rules.digitize.output.beat),
    output:
        animation="{run}/figures/animation.gif",
    log:
        "{run}/logs/animation.log",
    params:
        settings=plan.settings("figures/animation", *CARPET, "seed", "animation"),
