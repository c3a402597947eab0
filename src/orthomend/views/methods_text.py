"""A paragraph on a run's methods, for a manuscript."""

from typing import Any

from orthomend.base.plurals import counted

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
_MODULE_MERGES = (
    "Fritz A, Hellmuth M, Stadler PF, Wieseke N. Cograph editing: merging modules is "
    "equivalent to editing P4s."
)
_COGRAPHS = (
    "Hellmuth M et al. (2013). Orthology relations, symbolic ultrametrics, and cographs. Journal "
    "of Mathematical Biology 66:399-420."
)
_SNAKEMAKE = (
    "Mölder F et al. (2021). Sustainable data analysis with Snakemake. F1000Research 10:33."
)


def methods(run: dict[str, Any]) -> tuple[str, list[str]]:
    """Return the paragraph and its references. It says only what this run did."""
    settings = run["settings"]
    versions = run["versions"]
    counts = run["counts"]
    engine = f"Snakemake {versions.get('snakemake', '')}".strip()
    text = [
        f"Orthology among {counts['genes']:,} genes of {counts['species']:,} species was inferred "
        f"with orthomend {versions['orthomend']}, run by {engine} (Mölder et al. 2021)."
    ]
    if counts.get("isoforms_set_aside"):
        text.append("Where a gene was known to have several isoforms, only the longest was kept.")
    searched, cited = _search(run)
    text += searched
    text += _gene_models(counts)
    text += _polyploids(counts)
    text.append(_grouping(settings, run["best_hits_only"]))
    if counts["splits"]:
        text.append(
            f"Groups of over {settings['max_group_size']:,} genes were split at weak links."
        )
    if settings["graph"]:  # Then the species tree comes from the edited graph.
        text += [*_editing(settings, counts), _species_tree(settings, counts)]
    else:
        text.append(_species_tree(settings, counts))
        text += _drawn_trees(counts)
        text += _editing(settings, counts)
    if counts["families"]:
        text += _histories(settings)
    if counts["families_edited"]:
        cited.append(_MODULE_MERGES)
    if counts["families"]:
        cited.append(_COGRAPHS)
    return " ".join(text), sorted([*cited, _SNAKEMAKE])


def _search(run: dict[str, Any]) -> tuple[list[str], list[str]]:
    """Return the sentences on where the hits came from, and their references."""
    facts, versions = run["search"], run["versions"]
    aligner = facts.get("aligner", run["settings"]["aligner"])
    if aligner not in versions:
        return ["The hits were read from given tables."] if run["settings"]["hits"] else [], []
    # Stored runs of earlier versions name the library that scored their pairs.
    used = [aligner, facts["scorer"]] if "scorer" in facts else [aligner]
    named = [f"{_ALIGNERS[key][0]} {versions[key]} ({_ALIGNERS[key][1]})" for key in used]
    text = [f"All proteomes were compared with {named[0]}."]
    if facts.get("search") == "fast":
        library = f" with {named[1]}" if named[1:] else ""
        text = [
            "Proteins were clustered by shared words, the clusters' representatives were compared "
            f"with {named[0]}, and the pairs within and between related clusters were scored by "
            f"Smith-Waterman alignment (BLOSUM62){library}."
        ]
    if facts.get("search") == "added":
        text = [
            f"The proteins of {counted(run['counts']['species_added'], 'genome')} were added to an "
            f"earlier run: their relatives were found by shared words and with {named[0]}, and "
            "scored by Smith-Waterman alignment (BLOSUM62). The earlier scores were kept, and so "
            "were the earlier calls where no new gene bore on them."
        ]
    if run["counts"].get("links_by_profiles"):
        text.append("Remote orthologs were sought with profiles of the clusters.")
    if compared := run["counts"].get("species_pairs_compared"):
        text.append(
            "Each species was compared with a core that spans the tree and with its closest "
            f"relatives ({compared:,} pairs of species), and the other distances were inferred."
        )
    if run["counts"].get("twins"):
        text.append(
            "Near-identical proteins (about 95% of the self score, or more) were analysed through "
            "one of them."
        )
    return text, [_ALIGNERS[key][2] for key in used]


def _gene_models(counts: dict[str, int]) -> list[str]:
    said = {
        "fusions": "Fused genes were analysed by their main part.",
        "pieces": "Pieces that match different stretches of one relative were taken as one gene.",
    }
    return [sentence for name, sentence in said.items() if counts.get(name)]


def _polyploids(counts: dict[str, int]) -> list[str]:
    if not counts.get("polyploids"):
        return []
    evidence = "their distances to the other species"
    if counts.get("polyploids_by_positions"):
        evidence += " and their neighbours"
    if counts.get("polyploids_by_ids"):
        evidence += " and the order of their ids"
    return [
        f"The genes of {counted(counts['polyploids'], 'allopolyploid')} were sorted into "
        f"subgenomes by {evidence}, and each subgenome was then treated as a species."
    ]


def _grouping(settings: dict[str, Any], best_only: bool) -> str:
    if isinstance(settings["graph"], list) and len(settings["graph"]) > 1:
        return (
            f"The starting point was the pairs that at least half of {len(settings['graph'])} "
            "given graphs of orthology calls have."
        )
    if settings["graph"]:
        return "The starting point was a given graph of orthology calls."
    evalue = f"E-value at most {settings['max_evalue']:g}"
    coverage = f"at least {settings['min_coverage']:.0%}"
    if settings["estimator"] == "best-hit":
        return (
            f"Genes were joined if they hit each other within {settings['best_hit_fraction']:g} "
            f"of their best scores ({evalue}, coverage {coverage}, identity at least "
            f"{settings['min_identity']:g}%)."
        )
    return (
        f"Related genes were grouped by their best {'' if best_only else 'and near-best '}hits "
        f"({evalue}, coverage of one protein as a rule {coverage})."
    )


def _species_tree(settings: dict[str, Any], counts: dict[str, int]) -> str:
    if counts["species"] < 3 and not counts.get("polyploids"):
        return "With fewer than three species, there was no species tree to choose."
    if settings["species_tree"]:
        tree = "The species tree was given"
        tree += " (but for the subgenomes, placed by distance)" * bool(counts.get("polyploids"))
    elif counts.get("species_tree_kept"):
        tree = "The species tree was given, and later species were placed on it by distance"
    elif settings["graph"]:
        tree = "The species tree was estimated from the cotrees' speciation triples"
    elif counts.get("species_distances_measured"):
        tree = (
            "The species tree was estimated by neighbour joining, from pairwise alignments of "
            "widespread single-copy genes"
        )
    else:
        tree = "The species tree was estimated by neighbour joining, from the hits' scores"
    if settings["outgroup"]:
        return f"{tree}, and rooted on {', '.join(settings['outgroup'])}."
    if counts.get("species_root_kept"):
        return f"{tree}, with the root of the earlier run."
    if counts.get("species_root_given"):
        return f"{tree}, with its root."
    if settings["graph"] and settings["species_tree"]:
        return f"{tree}, and rooted to agree with the most speciations in the cotrees."
    if settings["graph"]:
        return f"{tree}."
    if counts.get("species_root_fitted"):
        return f"{tree}, and rooted where the gene families fitted it best."
    return f"{tree}, and rooted by the distances between the species alone."


def _drawn_trees(counts: dict[str, int]) -> list[str]:
    if not counts.get("trees_drawn"):
        return []
    most = counts["most_trees_for_a_part"]
    drawn = f"up to {most:,} gene trees were" if most > 1 else "one gene tree was"
    text = [
        f"Groups were parted at duplications far older than the species. For each part, {drawn} "
        "drawn from bit-score distances and reconciled with the dated species tree under "
        "duplication, transfer and loss, and each pair's log odds of orthology were taken from "
        "those trees and from its own hit."
    ]
    if counts.get("species_pairs_sharing_order"):
        text.append(
            "Shared neighbours weighed in each tree, as far as gene order was found to be "
            "conserved between each two species."
        )
    return text


def _editing(settings: dict[str, Any], counts: dict[str, int]) -> list[str]:
    if not counts["families"]:
        return ["No gene family was found."]
    rule = "a true orthology graph is a cograph (Hellmuth et al. 2013)"
    if not counts["families_edited"]:
        return [f"No pair was edited: {rule}, and each connected component already was one."]
    options = [f"method {settings['method']}"]
    if settings["method"] == "auto" or settings["samples"]:
        options.append(f"effort {settings['effort']}")
    options.append(f"seed {settings['seed']}")
    if settings["samples"]:
        options.append(f"consensus of {settings['samples']:,} randomized solutions")
    return [
        f"Since {rule}, any connected component that was not one was edited into one, keeping its "
        f"modules (Fritz et al.; {', '.join(options)}).",
        f"This changed {counted(counts['edits'], 'pair')} in {counts['families_edited']:,} of "
        f"{counted(counts['families'], 'family', 'families')}; in "
        f"{counts['families_edited_optimally']:,} of these the cost was proved minimal among the "
        "edits that keep all modules.",
    ]


def _histories(settings: dict[str, Any]) -> list[str]:
    trees = "Related families were joined into homolog groups, whose trees were"
    if settings["graph"]:  # Without hits, nothing says that two families are related.
        trees = "These were"
    return [
        "The cotrees were resolved into gene trees with the species tree.",
        f"{trees} reconciled with it under duplication, transfer and loss, at rates learnt for "
        "each branch.",
        "Orthogroups are what these trees give for the root of the species tree.",
    ]
