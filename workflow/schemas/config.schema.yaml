$schema: "https://json-schema.org/draft/2020-12/schema"
description: The settings of an orthomend run. Each is also an option of `orthomend run`.
type: object
additionalProperties: false
properties:
  out:
    description: The results folder.
    type: string
    minLength: 1
    default: results
  ids_from:
    description: Earlier results of this study. A group that continues one of theirs keeps its id.
    type: [string, "null"]
    default: null
  add_to:
    description: Earlier results to which the proteomes are added, as by `orthomend add`.
    type: [string, "null"]
    default: null
  hits:
    description: Hit tables, as a file, a folder or an OrthoFinder working directory. May be several.
    type: [array, string]
    items: { type: string, minLength: 1 }
    default: []
  proteomes:
    description: >-
      Protein or CDS FASTA, GenBank, EMBL or GFF files, or a folder or zip archive of them. May be
      several. Given alone, they are searched.
    type: [array, string, "null"]
    items: { type: string, minLength: 1 }
    default: null
  annotations:
    description: GFF3 or GTF files, or a folder, for proteomes that came without one. May be several.
    type: [array, string]
    items: { type: string, minLength: 1 }
    default: []
  positions:
    description: A table with the columns gene, species, contig, start, end and strand.
    type: [string, "null"]
    default: null
  genetic_code:
    description: NCBI's number of the genetic code for files that state none; 0 for the one that fits.
    type: integer
    minimum: 0
    maximum: 33
    not: { enum: [7, 8, 17, 18, 19, 20] }
    default: 0
  genetic_code_of:
    description: The genetic code of one species, as SPECIES=N, or of one contig, as SPECIES:CONTIG=N.
    type: [string, array]
    pattern: &code_of "^.+=([1-69]|1[0-6]|2[1-9]|3[0-3])$"
    items: { type: string, pattern: *code_of }
    default: []
  graph:
    description: Another tool's orthology calls, to correct in place of hits. Several give their consensus.
    type: [string, array, "null"]
    items: { type: string }
    default: null
  species_map:
    description: A table of two columns, gene id and species.
    type: [string, "null"]
    default: null
  species_pattern:
    description: A regular expression that finds the species in a gene id.
    type: [string, "null"]
    default: null
  species_names:
    description: A table of two columns, the species as found and the name to use.
    type: [string, "null"]
    default: null
  exclude:
    description: A species to leave out, with its hits. May be several.
    type: [array, string]
    items: { type: string, minLength: 1 }
    default: []
  species_tree:
    description: A tree of the species, in place of the estimated one.
    type: [string, "null"]
    default: null
  outgroup:
    description: The species on whose branch the species tree is rooted. May be several.
    type: [array, string]
    items: { type: string, minLength: 1 }
    default: []
  polyploid:
    description: An allopolyploid, or SPECIES=N for one with N subgenomes. May be several.
    type: [array, string]
    items: { type: string, minLength: 1 }
    default: []
  find_polyploids:
    description: Look for allopolyploids, and give each of their subgenomes a tip of the tree.
    type: boolean
    default: true
  isoform_map:
    description: A table of protein id and gene, a GFF3 or GTF file, or a splice file of OMA.
    type: [string, "null"]
    default: null
  longest_isoform:
    description: Keep only the longest isoform of each gene.
    type: boolean
    default: false
  gene_order:
    description: Use the order of genes as evidence, where their positions are known.
    type: boolean
    default: true
  columns:
    description: The columns of tables that have no header, in BLAST's words.
    type: [string, "null"]
    default: null
  aligner:
    description: The program that searches the proteomes; auto is DIAMOND if present, else MMseqs2.
    enum: [auto, diamond, blast, mmseqs]
    default: auto
  search:
    description: With proteomes alone, search between clusters of proteins, or all against all.
    enum: [fast, exhaustive]
    default: fast
  all_species_pairs:
    description: Let the fast search compare every two species, even if there are more than 100.
    type: boolean
    default: false
  estimator:
    description: How orthology is estimated from the hits.
    enum: [ensemble, best-hit]
    default: ensemble
  best_hit_fraction:
    description: For best-hit, the share of a gene's best score in a species that a hit must reach.
    type: number
    minimum: 0
    maximum: 1
    default: 0.95
  max_evalue:
    description: Hits with a larger E-value do not link two genes.
    type: number
    minimum: 0
    default: 1.0e-5
  min_identity:
    description: For best-hit, the least identity of a hit, in percent.
    type: number
    minimum: 0
    maximum: 100
    default: 25
  min_coverage:
    description: The share of a sequence that a hit must cover (of both, with best-hit).
    type: number
    minimum: 0
    maximum: 1
    default: 0.5
  max_group_size:
    description: Larger groups of related genes are split at their weakest links.
    type: integer
    minimum: 2
    default: 4000
  replicates:
    description: For ensemble, the most gene trees to draw for a group; clear ones get fewer.
    type: integer
    minimum: 1
    maximum: 1000
    default: 192
  method:
    description: How each family is edited into a cograph.
    enum: [auto, exact, greedy, randomized, random-pairs]
    default: auto
  effort:
    description: With thorough, the auto method searches longer and tries for proofs.
    enum: [default, thorough]
    default: default
  samples:
    description: Edit to the consensus of this many randomized solutions; 0 for no consensus.
    type: integer
    minimum: 0
    default: 0
  seed:
    description: The seed of all random choices.
    type: integer
    minimum: 0
    maximum: 4294967295
    default: 0
  pair_tables:
    description: Write the tables with a row for each pair of genes. The trees hold the same pairs.
    type: boolean
    default: true
  tree_files:
    description: Also write one Newick file for each family.
    type: boolean
    default: false
  orthogroup_fasta:
    description: Also write one FASTA for each orthogroup. Needs proteomes.
    type: boolean
    default: false
  cores:
    description: The cores to use; 0 for all that are available.
    type: integer
    minimum: 0
    default: 0
  shards:
    description: The number of jobs that each large step is split into; 0 to follow the input's size.
    type: integer
    minimum: 0
    maximum: 10000
    default: 0
  profile:
    description: A Snakemake profile for a cluster, as slurm, cluster-generic or a folder.
    type: [string, "null"]
    default: null
  verbose:
    description: Show Snakemake's own output; with check, a line for each species.
    type: boolean
    default: false
