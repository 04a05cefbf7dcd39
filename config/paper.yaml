# The published protocol: 345 instances, an hour a run, one thread. The paper used CPLEX.
#   snakemake paper --configfile config/paper.yaml --cores N
paper:
  sets: [1, 2]
methods: [cb, cs, auto]
solvers: [highs]
time_limit: 3600
