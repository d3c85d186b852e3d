if plan.scans_tissue:
    SCANNED = rules.impose.output if plan.imposes else rules.measure_tissue.output

    use rule stage as gather_scan with:
        input:
            results=expand(SCANNED.results, run=plan.scan),
            starts=expand(SCANNED.each_start, run=plan.scan),
            feeding=expand(rules.feed.output.results, run=plan.scan) if plan.config.mouth.centre else [],
        output:
            scan="{run}/scan/scan.csv",
            each_start="{run}/scan/starts.csv",
        log:
            "{run}/logs/scan_tissue.log",
        params:
            settings=plan.settings("scan/scan_tissue", "scan", "tissue.imposed"),

elif plan.scans_in_chunks:
    POINT_KEYS = (*SITES, "scan", "shortcuts", "basins.trajectories", "basins.max_cycles")

    use rule stage as scan_chunk with:
        input:
            model=lambda wildcards: plan.models_at(plan.scan_chunks[int(wildcards.chunk)]),
        output:
            points="{run}/scan/chunks/{chunk}.csv",
            basins="{run}/scan/chunks/{chunk}_basins.csv",
        log:
            "{run}/logs/scan_chunk_{chunk}.log",
        params:
            settings=plan.settings("scan/scan_chunk", *POINT_KEYS),

    use rule stage as gather_scan with:
        input:
            **{
                f"each_{name}": expand(path, chunk=range(len(plan.scan_chunks)), allow_missing=True)
                for name, path in rules.scan_chunk.output.items()
            },
        output:
            scan="{run}/scan/scan.csv",
            basins="{run}/scan/basins.csv",
        log:
            "{run}/logs/scan_in_chunks.log",
        params:
            settings=plan.settings("scan/scan_in_chunks", "scan"),

    use rule stage as scan_check with:
        input:
            scan=rules.gather_scan.output.scan,
            model=lambda wildcards: plan.models_at(range(len(plan.scan))),
        output:
            check="{run}/scan/chunks/check_{chunk}.json",
        log:
            "{run}/logs/scan_check_{chunk}.log",
        params:
            settings=plan.settings("scan/scan_check", *POINT_KEYS),

    use rule stage as gather_scan_checks with:
        input:
            each_check=expand(
                rules.scan_check.output.check,
                chunk=range(min(plan.config.scan.checked_points, len(plan.scan))),
                allow_missing=True,
            ),
        output:
            checks="{run}/scan/checks.csv",
        log:
            "{run}/logs/scan_checks.log",
        params:
            settings=plan.settings("scan/scan_checks", "scan"),

else:

    use rule stage as gather_scan with:
        input:
            basins=expand(rules.count_basins.output.basins, run=plan.scan),
            ends=expand(rules.count_basins.output.ends, run=plan.scan),
            waves=[f"{plan.owner(point, 'waves')}/waves/waves.csv" for point in plan.scan if plan.scans_waves],
        output:
            scan="{run}/scan/scan.csv",
        log:
            "{run}/logs/scan.log",
        params:
            settings=plan.settings("scan/scan", "scan"),
