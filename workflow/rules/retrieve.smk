# The only rule that uses the network. It runs for the target retrieve, or if the config names one of its folders.
rule retrieve_dataset:
    output:
        folder=directory(f"{RETRIEVED}/{{dataset}}"),
    log:
        f"{RETRIEVED}/logs/{{dataset}}.log",
    wildcard_constraints:
        dataset="|".join(DATASETS),
    localrule: True
    conda:
        str(source.root / "envs" / "environment.yaml")
    params:
        python=python,
        source=plan.repository,
    shell:
        "{params.python:q} -m metachron.pipeline.retrieve --source={params.source:q} --log {log:q} {output.folder:q}"


rule retrieve:
    input:
        expand(rules.retrieve_dataset.output.folder, dataset=DATASETS),
