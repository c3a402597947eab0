{% set version = "0.2.0" %}

package:
  name: orthomend
  version: {{ version }}

# This builds the checkout. Bioconda wants a release's `url` and `sha256` here, and `home` below.
source:
  path: ..

build:
  number: 0
  noarch: python
  script: {{ PYTHON }} -m pip install . --no-deps --no-build-isolation --no-cache-dir -vv
  entry_points:
    - orthomend = orthomend.cli.main:main
  run_exports:
    - {{ pin_subpackage("orthomend", max_pin="x.x") }}

requirements:
  host:
    - python >=3.11
    - hatchling >=1.27
    - pip
  run:
    - python >=3.11
    - biopython >=1.83
    - click >=8.2
    - diamond >=2.1.3
    - ete3 >=3.1.3
    - jinja2 >=3.1
    - jsonschema >=4.18
    - legacy-cgi
    - networkx >=3.2
    - numba >=0.60,<0.69
    - numpy >=2.0
    - pandas >=2.2.3
    - pyarrow >=17
    - pyfamsa >=0.5.3
    - pyyaml >=6.0.1
    - rich >=13
    - scipy >=1.13
    - six >=1.16
    - veryfasttree >=4.0.3
    - snakemake-minimal >=9.14.8,<10
    - snakemake-executor-plugin-cluster-generic >=1.0.9,<2
    - snakemake-executor-plugin-slurm >=2.6.1,<2.9
    - snakemake-interface-executor-plugins >=9.3.9,<10

test:
  source_files:
    - example/proteomes
  imports:
    - orthomend
  commands:
    - orthomend run --proteomes example/proteomes --out results --cores 2
    - test -s results/orthologs.tsv

about:
  summary: Orthologs and gene trees from proteomes or BLAST tables, by cograph editing
  license: MIT
  license_family: MIT
  license_file: LICENSE
