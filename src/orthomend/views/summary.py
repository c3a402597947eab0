"""The counts of a run in a few sentences, for the terminal and the report."""

from orthomend.base.plurals import counted
from orthomend.model.ids import CHANGES


def input_summary(counts: dict[str, int]) -> list[str]:
    line = f"{counted(counts['genes'], 'gene')} of {counts['species']:,} species"
    if "hit_rows" in counts:
        line += f", with {counted(counts['hit_rows'], 'hit')}"
    lines = [f"{line}."]
    if added := counts.get("species_added"):
        lines.append(f"Added {counted(counts['genes_added'], 'gene')} of {added:,} species.")
    if rewritten := counts.get("ids_rewritten_by_aligner"):
        lines.append(f"Matched {counted(rewritten, 'id')} that the aligner had rewritten.")
    if isoforms := counts.get("isoforms_set_aside"):
        lines.append(f"Set aside {counted(isoforms, 'shorter isoform')}.")
    return lines


def summary(counts: dict[str, int]) -> list[str]:
    return [
        *input_summary(counts),
        f"{counted(counts['genes_in_families'], 'gene')} in "
        f"{counted(counts['families'], 'family', 'families')}; "
        f"{counted(counts['orthogroups'], 'orthogroup')}, "
        f"{counts['single_copy_orthogroups']:,} of them single-copy.",
        f"{counted(counts['ortholog_pairs'], 'ortholog pair')} and "
        f"{counted(counts['duplications'], 'duplication')}.",
        f"{counted(counts['homolog_groups'], 'homolog group')}, whose histories have "
        f"{counted(counts['history_transfers'], 'transfer')} and "
        f"{counted(counts['history_losses'], 'loss', 'losses')}.",
        f"{counted(counts['edits'], 'edit')} ({counts['pairs_added']:,} added, "
        f"{counts['pairs_removed']:,} removed) in "
        f"{counted(counts['families_edited'], 'family', 'families')}, "
        f"{counts['families_edited_optimally']:,} of them proved minimal.",
        *_polyploids(counts),
        *_gene_order(counts),
        *_gene_models(counts),
        *_changes(counts),
    ]


def _changes(counts: dict[str, int]) -> list[str]:
    found = [f"{count:,} {way}" for way in CHANGES if (count := counts.get(f"orthogroups_{way}"))]
    return [f"Orthogroups in changes.tsv: {', '.join(found)}."] if found else []


def _polyploids(counts: dict[str, int]) -> list[str]:
    if not (species := counts.get("polyploids")):
        return []
    return [
        f"{counted(counts['homeolog_pairs'], 'homeolog pair')} in {counted(species, 'polyploid')}."
    ]


def _gene_models(counts: dict[str, int]) -> list[str]:
    nouns = {
        "fusions": ("fusion", "fusions"),
        "genes_in_pieces": ("gene in pieces", "genes in pieces"),
        "pseudogenes": ("pseudogene", "pseudogenes"),
    }
    found = [counted(counts[name], *nouns[name]) for name in nouns if counts.get(name)]
    return [f"gene_models.tsv lists {', '.join(found)}."] if found else []


def _gene_order(counts: dict[str, int]) -> list[str]:
    if not (genes := counts.get("genes_with_positions")):
        return []
    blocks = counted(counts["synteny_blocks"], "collinear block")
    return [f"{blocks} among {counted(genes, 'gene')} with a position."]
