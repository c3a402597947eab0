"""The settings of a run. Their defaults, ranges and meanings are in the config schema."""

from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True)
class Settings:
    """One attribute for each config key."""

    out: str
    ids_from: str | None
    add_to: str | None
    hits: list[str]
    proteomes: str | list[str] | None  # a list only of several
    annotations: list[str]
    positions: str | None
    genetic_code: int
    genetic_code_of: list[str]
    graph: str | list[str] | None  # likewise
    species_map: str | None
    species_pattern: str | None
    species_names: str | None
    exclude: list[str]
    species_tree: str | None
    outgroup: list[str]
    polyploid: list[str]
    find_polyploids: bool
    isoform_map: str | None
    longest_isoform: bool
    gene_order: bool
    columns: str | None
    aligner: str
    search: str
    all_species_pairs: bool
    estimator: str
    best_hit_fraction: float
    max_evalue: float
    min_identity: float
    min_coverage: float
    max_group_size: int
    replicates: int
    method: str
    effort: str
    samples: int
    seed: int
    pair_tables: bool
    tree_files: bool
    orthogroup_fasta: bool
    cores: int
    shards: int
    profile: str | None
    verbose: bool

    @property
    def proteome_paths(self) -> list[str]:
        return [self.proteomes] if isinstance(self.proteomes, str) else self.proteomes or []

    @property
    def graph_paths(self) -> list[str]:
        return [self.graph] if isinstance(self.graph, str) else self.graph or []

    @classmethod
    def only(cls, values: dict[str, Any]) -> Self:
        """Return settings with just these keys.

        A job is given the keys that its step declares, so a step that reads another one fails
        at once, where it would otherwise miss a change of that key.
        """
        settings = object.__new__(cls)
        vars(settings).update(values)
        return settings
