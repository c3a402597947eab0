# Lets `snakemake -c2` run the example from here. The workflow is in workflow/.


configfile: "config/config.yaml"


include: "workflow/Snakefile"


rule results:
    input:
        rules.all.input,
