"""The workflow's config, its plan and the bodies of its jobs. The Snakemake rules hold no logic."""
