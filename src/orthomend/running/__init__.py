"""Settings, jobs and the Snakemake process that ties the stages together."""
