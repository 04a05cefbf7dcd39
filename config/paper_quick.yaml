# A sample of the published instances, with ten seconds a run.
#   snakemake paper --configfile config/paper_quick.yaml --cores 2
paper:
  groups: [group1, real]
  lengths: [100, 200, 300, 400]
  repeats: 2
methods: [cb, cs, auto]
time_limit: 10
lp_time_limit: 30
