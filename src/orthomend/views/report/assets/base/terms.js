// The words that the report uses, each defined once and shown wherever it is used.

const TERMS = {
  Orthologs: "are genes of two species that parted at a speciation.",
  Paralogs: "parted at a duplication, whether or not they are in one species.",
  Homeologs: "are genes of two subgenomes of a polyploid that were orthologs in its parents.",
  Xenologs: "parted when one of them was transferred to another lineage.",
  "A separate origin": "means that the genes are related, but that their history does not tell where they parted.",
  "An orthogroup":
    "has the genes that descend from one gene of the species' last common ancestor, or from one later origin.",
  "A single-copy orthogroup": "has exactly one gene in every species.",
  "A species-specific group": "has related genes of one species alone.",
  "A family": "has the genes that estimated ortholog pairs connect, and one gene tree.",
  "A homolog group": "has the orthogroups and lone genes that descend from one older gene, and one history.",
  "A placed gene": "is in a family.",
  "A fragment": "is far shorter than its relatives.",
  Pieces:
    "are proteins of one species that match different stretches of one relative, and so count as one broken gene.",
  "A fusion": "is a gene whose parts match unrelated genes.",
  Completeness:
    "is the share of a species' genes that its proteome seems to hold, judged by the orthogroups that most others have.",
  "A branch's support":
    "is the share of bootstrap samples of the gene groups whose species tree has it. At the root, it is the probability of the root's place.",
  "A pair's support": "is its estimated probability of being orthologs, before editing.",
  "A node's support":
    "is the mean probability that the pairs of genes across it are as its event says. It is no bootstrap value.",
  "An event's support": "is its probability on that branch, given the gene tree and the species tree.",
  "1:1, 1:n and m:n":
    "tell whether neither, one or both genes of a pair have several orthologs in the other's species.",
  "An edit": "adds or removes an estimated ortholog pair, so that one tree explains all pairs of the family.",
  "Proved minimal": "means that no cheaper edits do so while treating alike the genes that the estimate treats alike.",
  "Only resolved": "is a clade that the ortholog pairs allow but do not prove.",
  "An origin": "is a gene's first appearance: it has no known relative before that.",
  "A transfer": "brings a gene from another branch, the donor.",
  "A branch":
    "is named by the species or ancestor below it. The root's branch is all the time before the last common ancestor.",
  "Core groups": "are in all of the genomes, and accessory groups in only some.",
};

function terms(...names) {
  return html(
    "p",
    { class: "terms" },
    names.map((name) => [html("dfn", {}, name), ` ${TERMS[name]} `]),
  );
}
