# Snakemake applies this profile by itself.
# After a kill the same command carries on: unfinished jobs run again, and the workflow holds a lock of its own
# that, unlike Snakemake's, dies with the process.
rerun-incomplete: true
nolock: true
scheduler: greedy
