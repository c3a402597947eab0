"""A paragraph on a run's methods, for a manuscript."""

from typing import Any

_ALIGNERS = {
    "diamond": (
        "DIAMOND",
        "Buchfink et al. 2021",
        "Buchfink B, Reuter K, Drost H-G (2021). Sensitive protein alignments at "
        "tree-of-life scale using DIAMOND. Nature Methods 18:366-368.",
    ),
    "blast": (
        "BLAST+",
        "Camacho et al. 2009",
        "Camacho C et al. (2009). BLAST+: architecture and applications. "
        "BMC Bioinformatics 10:421.",
    ),
    "mmseqs": (
        "MMseqs2",
        "Steinegger and Söding 2017",
        "Steinegger M, Söding J (2017). MMseqs2 enables sensitive protein sequence "
        "searching for the analysis of massive data sets. "
        "Nature Biotechnology 35:1026-1028.",
    ),
    "parasail": (
        "parasail",
        "Daily 2016",
        "Daily J (2016). Parasail: SIMD C library for global, semi-global, and local pairwise "
        "sequence alignments. BMC Bioinformatics 17:81.",
    ),
    "pyopal": (
        "PyOpal",
        "Larralde",
        "Larralde M. PyOpal: Cython bindings and Python interface to Opal, a SIMD-accelerated "
        "database search aligner.",
    ),
}
_REFERENCES = [
    "Fritz A, Hellmuth M, Stadler PF, Wieseke N. Cograph editing: merging modules is "
    "equivalent to editing P4s.",
    "Hellmuth M et al. (2013). Orthology relations, symbolic ultrametrics, and cographs. Journal "
    "of Mathematical Biology 66:399-420.",
    "Mölder F et al. (2021). Sustainable data analysis with Snakemake. F1000Research 10:33.",
]


def methods(run: dict[str, Any]) -> tuple[str, list[str]]:
    """Return the paragraph and its references."""
    settings, versions, counts = run["settings"], run["versions"], run["counts"]
    references = list(_REFERENCES)
    engine = f"Snakemake {versions.get('snakemake', '')}".strip()
    text = [
        f"Orthology among {counts['genes']:,} genes of {counts['species']:,} species was inferred "
        f"with orthomend {versions['orthomend']}, run by {engine} (Mölder et al. 2021)."
    ]
    if settings["longest_isoform"]:
        text.append("Only the longest isoform of each gene was kept.")
    sentences, cited = _search(run)
    text += sentences
    references += cited
    text.append(_estimate(settings, run["best_hits_only"]))
    if (
        counts.get("synteny_blocks")
        and settings["estimator"] == "ensemble"
        and not settings["graph"]
    ):
        text.append(
            "Shared neighbours weighed in each tree, as far as gene order was found to be "
            "conserved between each two species."
        )
    if counts["splits"]:
        text.append(
            f"Groups of over {settings['max_group_size']:,} genes were split at weak links."
        )
    method = f"method {settings['method']}, effort {settings['effort']}, seed {settings['seed']}"
    if settings["samples"]:
        method += f", consensus of {settings['samples']:,} randomized solutions"
    source = (
        "the cotrees' speciation triples"
        if settings["graph"]
        else "the scores by neighbour joining"
    )
    text += [
        "Since a true orthology graph is a cograph (Hellmuth et al. 2013), each connected "
        f"component was edited into one by module merges (Fritz et al.; {method}).",
        f"This changed {counts['edits']:,} pairs in {counts['families_edited']:,} of "
        f"{counts['families']:,} families; in {counts['families_edited_optimally']:,} of these the "
        "cost was proved minimal among the edits that keep all modules.",
        "The cotrees were resolved into gene trees with "
        + (
            "a given species tree"
            if settings["species_tree"]
            else f"a species tree estimated from {source}"
        )
        + (
            f", rooted on {', '.join(outgroup)}." if (outgroup := settings.get("outgroup")) else "."
        ),
        "Related families were joined into homolog groups, whose trees were reconciled with the "
        "species tree under duplication, transfer and loss, at rates learnt for each branch.",
    ]
    return " ".join(text), sorted(references)


def _search(run: dict[str, Any]) -> tuple[list[str], list[str]]:
    """Return the sentences on the search, if the run made one, and their references."""
    facts, versions = run["search"], run["versions"]
    aligner = facts.get("aligner", run["settings"]["aligner"])
    if aligner not in versions:
        return [], []
    used = [aligner, facts["scorer"]] if facts.get("search") == "fast" else [aligner]
    named = [f"{_ALIGNERS[key][0]} {versions[key]} ({_ALIGNERS[key][1]})" for key in used]
    text = [f"All proteomes were compared with {named[0]}."]
    if named[1:]:
        text = [
            "Proteins were clustered by shared words, the clusters' representatives were compared "
            f"with {named[0]}, and the pairs within and between related clusters were scored by "
            f"Smith-Waterman alignment (BLOSUM62) with {named[1]}."
        ]
    if run["counts"].get("twins"):
        text.append(
            "Near-identical proteins (at least 95% of the self score) were analysed through one "
            "of them."
        )
    return text, [_ALIGNERS[key][2] for key in used]


def _estimate(settings: dict[str, Any], best_only: bool) -> str:
    if settings["graph"]:
        return "The starting point was a given graph of orthology calls."
    filters = f"E-value at most {settings['max_evalue']:g}, "
    filters += f"coverage at least {settings['min_coverage']:.0%}"
    if settings["estimator"] == "best-hit":
        return (
            f"Genes were joined if they hit each other within {settings['best_hit_fraction']:g} "
            f"of their best scores ({filters}, identity at least {settings['min_identity']:g}%)."
        )
    return (
        f"Related genes were grouped by their {'best ' if best_only else ''}hits ({filters}). "
        "Groups were parted at duplications far older than the species. For each part, up to "
        f"{settings['replicates']} gene trees were drawn from bit-score distances and reconciled "
        "with the dated species tree under duplication, transfer and loss, and each pair was "
        "weighted by its mean probability of orthology in those trees"
        f"{', with a best hit counting as a further quarter' if best_only else ''}."
    )
