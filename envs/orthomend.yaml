# What the steps import. orthomend itself is loaded from where the workflow was started.
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python >=3.11
  - biopython >=1.83
  - click >=8.2
  - jinja2 >=3.1
  - numba >=0.60,<0.69
  - numpy >=2.0
  - pyarrow >=17
  - scipy >=1.13
