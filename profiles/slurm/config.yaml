# snakemake --profile profiles/slurm
executor: slurm
jobs: 100
local-cores: 2
# Each retry asks for more memory and time.
retries: 2
keep-going: true
rerun-incomplete: true
latency-wait: 60
scheduler: greedy
resources:
  # The most Gurobi or CPLEX jobs to run at once.
  seats: 8
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
