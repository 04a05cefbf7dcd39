# Two of mcsp's methods against a program of your own, on six random pairs. docs/experiments.md explains the keys.
#   mcsp run --cores 2 --configfile config/experiment.yaml
grid: {lengths: [200], alphabets: [4], repeats: 6}
seeds: [1, 2]
time_limit: 1
lp_time_limit: 0
methods: [search, cs]
runs:
  cmsa:
    command: python resources/examples/cmsa.py {instance} {time_limit} {seed}
    files: [resources/examples/cmsa.py]
outdir: results/experiment
