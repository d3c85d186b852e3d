ON_REQUEST = {"noise", "scan"} | (set() if plan.solves_stokes else {"beat_fit"})
FRICTION = ["friction/pairs.csv"] * plan.hydrodynamic
FRICTION += ["mesh/cilium_00.vtu"] * plan.solves_stokes
FRICTION += ["friction/comparison.csv"] * bool(plan.config.friction.compare_with)
NEXT_SHELL = ["hydrodynamics/next_shell.csv"] * (plan.solves_stokes and plan.periodic)


TARGETS = {
    "beat": ["figures/beat_fit.png"],
    "friction": FRICTION,
    "hydrodynamics": ["figures/fig1.png", "figures/figS1.png", "figures/convergence.png", *FRICTION, *NEXT_SHELL],
    "waves": ["waves/waves.csv" if plan.periodic else "figures/local_waves.png"],
    "basins": ["basins/basins.csv"],
    "disorder": ["disorder/disorder.csv"],
    "validation": ["validation/validation.csv"],
    "pumping": ["figures/pumping.png"],
    "infinite": ["figures/infinite.png"],
    "noise": ["figures/noise.png"],
    "scan": ["figures/scan.png"],
    "animation": ["figures/animation.gif"],
}
for target, names in TARGETS.items():

    rule:
        name:
            target
        input:
            plan.files(*names),
