# The aligners, and what the search step imports.
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python >=3.11
  - click >=8.2
  - numpy >=2.0
  - pyarrow >=17
  - blast >=2.12
  - diamond >=2.1.3
  - mmseqs2 >=14
