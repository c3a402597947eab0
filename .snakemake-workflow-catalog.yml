usage:
  mandatory-flags:
    desc: Install the orthomend package into the environment that runs Snakemake.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: false
