if plan.scans_tissue:
    SCANNED = rules.impose.output if plan.imposes else rules.measure_tissue.output

    use rule stage as gather_scan with:
        input:
            results=expand(SCANNED.results, run=plan.scan),
            starts=expand(SCANNED.each_start, run=plan.scan),
        output:
            scan="{run}/scan/scan.csv",
            each_start="{run}/scan/starts.csv",
        log:
            "{run}/logs/scan_tissue.log",
        params:
            settings=plan.settings("scan/scan_tissue", "scan", "tissue.imposed"),

else:

    use rule stage as gather_scan with:
        input:
            basins=expand(rules.count_basins.output.basins, run=plan.scan),
            ends=expand(rules.count_basins.output.ends, run=plan.scan),
            waves=[f"{plan.owner(point, 'waves')}/waves/waves.csv" for point in plan.scan if plan.periodic],
        output:
            scan="{run}/scan/scan.csv",
        log:
            "{run}/logs/scan.log",
        params:
            settings=plan.settings("scan/scan", "scan"),
