"""The symbol, locus tag and accessions of a gene, as annotations and FASTA headers give them."""

import re
from collections.abc import Iterable

from orthomend.formats import descriptions
from orthomend.formats.products import NO_NAMES, Names

_NO_VALUE = re.compile(
    r"[-._?* \u2013\u2014]*|<?n[/.]?a[.>]?|nan|null|none|nil|unknown|unnamed|undefined|unassigned"
    r"|missing|not[ _]found|\\N|#[A-Z/]+[!?]?"
    r"|no[ _]symbol[ _]available",
    re.IGNORECASE,
)
# What a database or a gene finder writes where a gene has no symbol.
_SERIAL = re.compile(
    r"\d{5}|_\d{4}|^\d+$|^(?:\S*[._-])?(?:gene|j?g|M?STRG|PB|CUFF)[._-]?\d+$|^(?:evm|maker)[.-]"
    r"|-gene-\d|_c\d+_g\d+$"
)
_FLY_GENES = ("na", "nan")
_PROKKA_COPY = re.compile(r"([a-z]{3}[A-Z]?\d?)_\d{1,2}")  # ompA_2 is the second ompA.
_GENE_DATABASES = re.compile(
    r"(?:GeneID|HGNC|MGI|RGD|ZFIN|SGD|FLYBASE|WormBase|TAIR|Araport|PomBase|Xenbase|Ensembl\w*"
    r"|Gen[Bb]ank|NCBI_GP|UniProt[\w/-]*):(\S+)"
)

_TAG = re.compile(r'\[(\w+)=([^\]]*)\]|(?<![^\s;|])(\w+)[=:]"?([^\s;"]+)')
_SYMBOL_TAGS = ("GN", "gene_symbol", "gene_name", "symbol", "locus", "gene")
_ID_TAGS = (
    *("protein_id", "transcript", "transcript_id", "gene_id", "geneID", "GeneID", "Gene", "pacid"),
    *("uniprot", "insdc", "wormpep", "SGDID", "parent"),
)
_UNIPROT = re.compile(r"(?<!\S)(?:sp|tr)\|([\w-]+)\|(\w+)")
_BARE_ACCESSION = re.compile(
    r"\b(?:(?:HGNC|MGI|RGD):\d+|ZDB-GENE-\d+-\d+)|^[A-Z\d]{1,10}_[A-Z][A-Z\d]{2,4}(?= GN=|$)"
)
_SYMBOL_IN_TITLE = re.compile(r"\| Symbols: *([^|]*)\||(\S+) SGDID:|.*\bname=(\S+)-P[A-Z]+;")
_GENCODE = re.compile(r"ENS\w+(?:\.\d+)?\|ENS\S+\|([^|]+)\|\d+")
_REFSEQ = re.compile(r"[WNY]P_\d")
_PROTEIN_SYMBOL = re.compile(r".* ([A-Z][a-z]{2}[A-Z]\d?)")


def is_no_value(label: str) -> bool:
    """Tell what tables and scripts write for a missing value."""
    return _NO_VALUE.fullmatch(label) is not None


def is_serial(name: str) -> bool:
    """Tell an identifier such as LOC105371 or g17 from a symbol."""
    return _SERIAL.search(name) is not None


def names_of(symbols: Iterable[str], locus_tag: str, others: Iterable[str]) -> Names:
    """The first of ``symbols`` that is no mere identifier counts; the rest become accessions."""
    given = [name for name in symbols if name and (name in _FLY_GENES or not is_no_value(name))]
    offered = list(map(descriptions.one_line, given))
    symbol = next((name for name in offered if name != locus_tag and not is_serial(name)), "")
    if copy := _PROKKA_COPY.fullmatch(symbol):
        symbol = copy[1]
    rest = dict.fromkeys(filter(None, (*offered, *others)))
    words = [n for n in rest if n not in (symbol, locus_tag) and " " not in n and n.isprintable()]
    return Names(symbol, descriptions.one_line(locus_tag), " ".join(words))


def merged(first: Names, second: Names) -> Names:
    """Join what two sources say of one gene. Where they differ, the first is believed."""
    others = (*first.accessions.split(), *second.accessions.split(), second.locus_tag)
    return names_of((first.symbol, second.symbol), first.locus_tag or second.locus_tag, others)


def cross_references(entries: Iterable[str]) -> list[str]:
    """Return the ids of this very gene or protein among db_xref entries, and none of a domain."""
    matches = filter(None, map(_GENE_DATABASES.fullmatch, entries))
    return [found[0] if found[1].isdecimal() else found[1] for found in matches]


def from_header(name: str, title: str, description: str) -> Names:
    """Read the styles of UniProt, Ensembl, NCBI, Phytozome and the model organisms' databases."""
    if not title and "|" not in name:
        return NO_NAMES
    tags: dict[str, str] = {}
    if "=" in title or ":" in title:
        for bracketed, long, key, word in _TAG.findall(title):
            tags.setdefault(bracketed or key, long or word.rstrip(","))
    symbols = [tags[key] for key in _SYMBOL_TAGS if key in tags and tags[key] != name]
    locus_tag = tags.get("locus_tag", "")
    if not locus_tag and is_serial(tags.get("locus", "")):
        locus_tag = tags["locus"]
    others = _BARE_ACCESSION.findall(title) if tags or "_" in title or "ZDB" in title else []
    if tags:
        others += [own for key in _ID_TAGS for own in tags.get(key, "").split(",")]
        others += cross_references(tags.get("db_xref", "").split(","))
        if listed := _SYMBOL_IN_TITLE.match(title):
            symbols += listed[listed.lastindex or 0].split(",")
    if entry := _UNIPROT.search(f"{name} {title}"):
        others += entry.groups()
    elif gencode := _GENCODE.fullmatch(name):
        symbols.append(gencode[1])
        others += name.split("|")[:3]
    elif "|" in name:
        others += [part for part in name.split("|") if is_serial(part) and not part.isdecimal()]
    # RefSeq ends the name of a prokaryote's protein with its symbol: DnaA, of the gene dnaA.
    if not symbols and _REFSEQ.match(name) and (last := _PROTEIN_SYMBOL.fullmatch(description)):
        symbols.append(last[1][0].lower() + last[1][1:])
    if not (symbols or locus_tag or others):
        return NO_NAMES
    return names_of(symbols, locus_tag, (other for other in others if other != name))
