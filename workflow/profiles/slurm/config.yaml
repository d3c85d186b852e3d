# snakemake --profile profiles/slurm, or: metachron run --profile slurm
# Needs snakemake-executor-plugin-slurm, and nodes that see this folder and the Python environment.
# Threads, memory and runtime come from the estimate. To choose an account or partition, add
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 100
cores: 64
latency-wait: 60
slurm-init-seconds-before-status-checks: 5
# On a cluster that keeps no accounts, sacct knows of no job, and Snakemake would wait for ever.
__use_yte__: true
__definitions__:
  - from metachron.pipeline.arguments import slurm_keeps_no_accounts
?if slurm_keeps_no_accounts():
  slurm-status-command: squeue
