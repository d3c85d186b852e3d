# Snakemake applies this profile by itself.
# After a kill the same command carries on: unfinished jobs run again, and the workflow holds a lock of its own
# that, unlike Snakemake's, dies with the process.
rerun-incomplete: true
nolock: true
scheduler: greedy
# Progress in place of a block for each of our jobs. --verbose shows those too.
logger: metachron
# Some slips on the command line would end in a traceback before the Snakefile is read.
__use_yte__: true
__definitions__:
  - from metachron.pipeline.arguments import refuse_what_snakemake_cannot_read
  - refuse_what_snakemake_cannot_read()
