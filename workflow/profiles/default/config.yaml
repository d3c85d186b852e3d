# Snakemake applies this profile by itself.
# After a kill the same command carries on: unfinished jobs run again, and the workflow holds a lock of its own
# that, unlike Snakemake's, dies with the process.
rerun-incomplete: true
nolock: true
scheduler: greedy
# The records beside the results tell whether a job's settings or code have changed.
rerun-triggers: [mtime]
max-checksum-file-size: 0
# A job's settings file is written while the jobs are planned, so a listing made before that would miss it.
max-inventory-time: 0
# Some slips on the command line would end in a traceback before the Snakefile is read.
__use_yte__: true
__definitions__:
  - from metachron.pipeline.arguments import refuse_what_snakemake_cannot_read
  - refuse_what_snakemake_cannot_read()
