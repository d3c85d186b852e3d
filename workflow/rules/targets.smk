PAPER_FIGURES = ["fig1", "fig2", "fig3", "figS1", "figS2", "figS3", "figS4"]
ON_REQUEST = {"noise", "scan", "reach", "tissue", "video", "recordings", "prediction", "packing", "beat_fit", "compare"}
ON_REQUEST |= {"sphere", "imposed", "imposed_waves", "fields", "locking", "experiments", "waves", "basins", "coupling"}
ON_REQUEST |= {"body", "feeding"}
# Every target of a run that digitises a beat shows the fit.
FITS = list(dict.fromkeys(["figures/beat_fit.png", *plan.fits_to_show([plan.folder])]))
ALWAYS = FITS if plan.model.uses_beat(plan.config) else []
# Pair tables depend on the clearance, but a model without them has to ask for it.
CLEARANCE = ["mesh/clearance.json"] if plan.model.stage == "responses" else []
# What pair tables find is checked without their cut-off, and what the averaged model finds is checked in the exact one.
VERDICTS = ["reach/verdicts.json"] if plan.makes("friction") or not plan.is_exact else []
CHECK = [*VERDICTS, "reach/check.json"] if VERDICTS else []
FRICTION = ["friction/pairs.csv"] if plan.makes("friction") else []
FRICTION += ["mesh/cilium_00.vtu"] if plan.solves_stokes else []
FRICTION += ["friction/comparison.csv"] if plan.config.friction.compare_with else []
NEXT_SHELL = ["hydrodynamics/next_shell.csv"] if plan.solves_stokes and plan.periodic else []
DEFAULT_FIGURES = [f"figures/{figure}.png" for figure in FIGURES if figure not in ON_REQUEST]

TARGETS = {
    "all": ["validation/validation.csv", *CHECK, *FRICTION, *NEXT_SHELL, *DEFAULT_FIGURES],
    "beat": [*FITS, "beat/features.csv"],
    "compare": ["figures/compare.png", *plan.fits_to_show(plan.conditions), *plan.layouts_to_show(plan.conditions)],
    "friction": FRICTION,
    "hydrodynamics": ["figures/fig1.png", "figures/figS1.png", "figures/convergence.png", *FRICTION, *NEXT_SHELL],
    "waves": [*(["waves/waves.csv", "figures/waves.png"] if plan.periodic else ["figures/local_waves.png"]), *VERDICTS],
    "basins": ["basins/basins.csv", "figures/basins.png", *CHECK],
    "coupling": ["figures/coupling.png", *CHECK],
    "disorder": ["disorder/disorder.csv", *CHECK],
    "validation": ["validation/validation.csv", *CHECK],
    "pumping": ["figures/pumping.png", *CHECK],
    "infinite": ["figures/infinite.png"],
    "reach": ["figures/reach.png"],
    "tissue": ["figures/layout.png", "figures/tissue.png", "figures/tissue.gif"],
    "sphere": ["figures/layout.png", f"figures/{GLOBE}.png", f"figures/{GLOBE}.gif"],
    "feeding": ["figures/layout.png", "figures/feeding.png"],
    "imposed": ["figures/layout.png", "figures/imposed.png"],
    "fields": ["figures/layout.png", "figures/fields.png"],
    "locking": ["figures/locking.png"],
    "experiments": ["figures/experiments.png"],
    "video": ["figures/video.png"],
    "film": ["figures/layout.png", "film/film.tif"],
    "packing": ["figures/packing.png"],
    "noise": ["figures/noise.png", *([] if plan.is_exact else CHECK)],
    "scan": ["figures/scan.png", *(plan.layouts_to_show([plan.folder]) if plan.scans_tissue else [])],
    "animation": ["figures/animation.gif"],
    **{figure: [f"figures/{figure}.png"] for figure in PAPER_FIGURES},
}
if plan.globe == "body":
    TARGETS["imposed"] += ["imposed/resolution.csv"]
if plan.imposes:
    TARGETS["tissue"] = TARGETS["sphere"] = TARGETS["imposed"]
elif plan.globe:
    TARGETS["tissue"] = TARGETS["sphere"]
TARGETS["body"] = TARGETS["sphere"]
if plan.has_defects:
    TARGETS["all"] = TARGETS["tissue"] = ["figures/layout.png", "figures/local_waves.png", *TARGETS["basins"]]
    TARGETS["basins"] += ["figures/layout.png"]
if plan.tissue_only:
    TARGETS["all"] = [*TARGETS["tissue"], *(["figures/feeding.png"] if plan.config.mouth.centre else [])]
    TARGETS["pumping"] = ["figures/imposed_waves.png"]
if plan.recordings:
    TARGETS["video"] = ["figures/recordings.png"]
    TARGETS["video"] += [f"{folder.removeprefix(plan.folder + '/')}/figures/video.png" for folder in plan.recordings]
if plan.predicts:
    TARGETS["video"] += TARGETS["tissue"] if plan.imposes else ["figures/prediction.png", *TARGETS["tissue"]]
if plan.config.video.path:
    TARGETS["all"] = TARGETS["video"]
FILES = {
    target: [f"{plan.folder}/{name}" for name in [*ALWAYS, *CLEARANCE, *names]] for target, names in TARGETS.items()
}
if plan.config.video.path and not plan.predicts:
    FILES["all"] = FILES["video"] = [f"{plan.folder}/{name}" for name in TARGETS["video"]]  # which need no beat
for target in ("experiments", "compare"):  # which have beats of their own
    FILES[target] = [f"{plan.folder}/{name}" for name in TARGETS[target]]
if plan.conditions:
    TARGETS["all"], FILES["all"] = TARGETS["compare"], FILES["compare"]
RECORD = [f"{plan.folder}/provenance.json"] if command.reports else []


for target in [target for target in TARGETS if target != "all"]:

    rule:
        name:
            target
        input:
            FILES[target],
            RECORD,
        params:
            target=Target(plan, target, TARGETS[target]),


# The command writes this file when it ends. The rule only puts it into the report.
rule provenance:
    output:
        report(
            f"{plan.folder}/provenance.json",
            caption="../report/provenance.rst",
            category="Provenance",
            labels={"page": "config, versions and seeds"},
        ),
    log:
        f"{plan.folder}/logs/provenance.log",
