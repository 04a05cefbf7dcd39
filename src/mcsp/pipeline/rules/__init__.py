"""What the rules ask while Snakemake plans: each job's files, parameters and resources, and whether it is stale."""
