"""The part of a run's summary that compares its conditions."""

from collections.abc import Iterator

from metachron.pipeline.results import (
    NOT_VARIED,
    TO_CHECK,
    Results,
    kinds_in_words,
    missing_checks,
    random_layout_in_words,
    scales_in_words,
)


def _condition(results: Results, folder: str) -> Iterator[str]:
    """What a condition's own summary would add to its results."""
    from metachron.analysis.tissue import statements

    yield from kinds_in_words(results, "imposed" if results.plan.imposes else "tissue", folder)
    survival = results.get("tissue/statements.csv", folder)
    if survival is not None and len(survival) and survival["variants"].max() > 1:
        yield from statements.in_words(
            survival[survival["least"].notna() | (survival["holds"] < survival["variants"])].fillna({"fails": ""})
        )


def conditions_in_words(results: Results) -> Iterator[str]:
    from metachron.analysis.compare.words import compare_in_words
    from metachron.analysis.tissue.report import NO_MUCUS

    plan, table = results.plan, results.get("compare/compare.csv")
    if table is None:
        return
    configs, scales = [plan.configs[folder] for folder in plan.conditions], dict[str, list[str]]()
    keys = ["beat.length_um"] * plan.model.uses_beat(plan.config) + ["beat.frequency_hz"]
    for name in plan.conditions.values():
        for line in plan.scales_in(name).in_words(keys):
            scales.setdefault(line, []).append(repr(name))
    for line, names in scales.items():
        if len(names) < len(configs) or line not in list(scales_in_words(results)):
            yield f"In {', '.join(names)}: " * (len(names) < len(configs)) + line
    is_random = any(one.tissue.imposed in (None, "random") for one in configs)
    yield from compare_in_words(table, results.get("compare/differences.csv"), is_random)
    for folder, name in plan.conditions.items():
        yield from (f"In the condition {name!r}: {line}" for line in _condition(results, folder))
    yield from random_layout_in_words(configs)
    if "transport_um_per_s" in table:
        yield NO_MUCUS
    if plan.compares_tissue and not plan.imposes:
        missing = {check: None for one in configs for check in missing_checks(one)}
        if missing:
            yield NOT_VARIED.format(", the ".join(missing)) + f" {TO_CHECK}"
    elif plan.makes("friction"):
        yield "These waves are those of near pairs. To couple all cilia, use coupling.model: many-body."
