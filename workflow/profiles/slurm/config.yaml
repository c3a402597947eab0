# Snakemake's Slurm executor. Where your site needs them, name a partition and an account:
#   orthomend run ... --profile slurm -- --default-resources slurm_partition=P slurm_account=A
executor: slurm
jobs: 200
retries: 2
latency-wait: 60
# With sacct, a run hangs on a cluster that keeps no accounts.
slurm-status-command: squeue
