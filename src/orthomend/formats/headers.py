"""The gene and the position that a FASTA header gives, in the styles of the common sources."""

import re
from functools import lru_cache

from orthomend.formats import descriptions, fasta, gene_names
from orthomend.formats.products import NOWHERE, UNKNOWN, Origin, Part, Place, Product, place_of

NUMBERED = "numbered ids"  # Such as X.1 and X.2, which may as well be two genes of a contig X.
TITLES = "titles"

_GENE_TAG = re.compile(
    r"(?<!\S)[Gg]ene:(\S+)|(?<!\S)Gene=(GWH\S+)"  # Ensembl, Genome Warehouse
    r"|GeneID[:=](\d+)|\[locus_tag=([^\]]+)\]"  # NCBI
    r"|(?<![^\s;])(?:locus|gene_?id|locus_tag)[=:]\"?([^\s;\"]+)"  # Phytozome
    r"|\bparent=(FBgn\d+)"  # FlyBase
    r"|(?<!\S)(evm\.TU\.\S+)"  # EVidenceModeler and PASA
)
_GENE_IN_ID = re.compile(
    r"(\S+_c\d+_g\d+)_i\d+.*|(\S*comp\d+_c\d+)_seq\d+.*"  # Trinity
    r"|(NODE)_\S+(_g\d+)_i\d+.*"  # rnaSPAdes
    r"|((?:\S*[._|-])?j?g\d+)\.t\d+(?:\.\d|\.p\d*)?"  # AUGUSTUS and BRAKER
    r"|((?:\S*[._|-])?(?:M?STRG|PB|CUFF)\.\d+)\.\d+(?:\.p\d+|\|.*)?"  # StringTie, IsoSeq, Cufflinks
    r"|(\S+)-mRNA-\d+|(\S*\d{3})-(?:[RP][A-Z]{1,2}|[PRT]\d+)"  # MAKER, funannotate, EGAPx
    r"|(AT[1-5CM]G\d{5})\.\d+|(\S*\d{5})_[PT]\d{2,3}|(Os\d\dt\d{7})-\d\d"  # TAIR, maize, rice
    r"|(?:\S*\|)?(ENS[A-Z]*G\d{11})(?:\.\d+)?\|\S+|\S+\|(ENS[A-Z]*G\d{11})\S*"  # GENCODE, BioMart
)
_ASSEMBLED = re.compile(r"_g\d+_i\d|_c\d+_seq\d|(?:STRG|PB|CUFF)\.\d+\.\d")
_MAY_NAME_GENE = re.compile(r"[-|]|_(?:i|seq|P|T)\d|\.t\d|(?:G|PB|FF)[.\d]")
_NUMBERED = re.compile(
    r"(?!evm\.model)(\S*(?:\d{3}|[gG]\d+|gene_?\d+))[._-](?:[tTmiR]|mRNA|iso)?\.?\d\d?"
    r"(?:\.p\d*|-P)?"
    r"|([A-Z][A-Z\d_]+\.\d+)[a-z]"  # WormBase
    r"|(evm\.model\.\S+\.\d+)\.\d\.[\da-f]{8}|(\S+\d)\.\d\d?\.p"  # PASA, Phytozome
)
_VERSIONED = re.compile(r"[A-Z]{1,3}_?\d{5,}\.\d+")
_UNIPROT = re.compile(r"(?:sp|tr)\|(\w+)(?:-\d+)?\|")
_SYMBOL = re.compile(r"\[gene=([^\]]+)\]|(?<![^\s;])(?:GN|gene|[Pp]arent)=([^\s;]+)")
_IDENTIFIER = re.compile(r"\d{4}|(?:gene|^g|[._]g|STRG)[._-]?\d+$", re.IGNORECASE)
_ISOFORM = re.compile(r",? (?:isoform|transcript variant|splice variant) \S+", re.IGNORECASE)
_REFSEQ_EUKARYOTE = re.compile(r"(?<![A-Z])[NX]P_\d")

_ENSEMBL = re.compile(r"(?<!\S)\w+:[^\s:]*:([^\s:]+):(\d{1,12}):(\d{1,12}):(-?1)(?!\S)")
_PRODIGAL = re.compile(r"(\S+)_\d+ # (\d{1,12}) # (\d{1,12}) # (-?1) #")
_NCBI = re.compile(r"lcl\|(\S+?)_(?:cds|prot)_.*\[location=([^\]:]+)\]")


def product(record: fasta.Protein) -> Product:
    words = record.header.split(None, 1)
    if len(words) < 2:
        called = gene_names.from_header(record.id, "", "")
        return Product(
            record.id, record.sequence, record.line, "", _by_id(record.id), called=called
        )
    title = _as_text(words[1])
    description = descriptions.from_header(title)
    origin = _origin(record.id, title[:2000], description)
    place = _place(record.id, title)
    called = gene_names.from_header(record.id, title[:2000], description)
    return Product(record.id, record.sequence, record.line, description, origin, place, called)


def _as_text(title: bytes) -> str:
    try:
        return title.decode()
    except UnicodeDecodeError:
        return title.decode("cp1252", errors="replace")


def _origin(name: str, title: str, description: str) -> Origin:
    symbol = ""
    if "=" in title or ":" in title or "evm." in title:
        tag = _GENE_TAG.search(title)
        if tag and not gene_names.is_no_value(tag[tag.lastindex or 0]):
            return Origin(tag[tag.lastindex or 0], "", "gene ids in the headers")
        tag = _SYMBOL.search(title)
        if tag and not gene_names.is_no_value(tag[tag.lastindex or 0]):
            symbol = tag[tag.lastindex or 0]
            if _IDENTIFIER.search(symbol) and not tag[0].startswith("GN"):
                return Origin(symbol, "", "gene ids in the headers")
    if entry := _UNIPROT.match(name):
        other = re.match(r"Isoform of (\w+),", title)
        return Origin((other or entry)[1], symbol, "UniProt headers")
    by_id = _by_id(name)
    if by_id.gene:
        return by_id
    if "~~" in title:
        return Origin(title.partition("~~")[0], "", "gene ids in the headers")  # TransDecoder
    if symbol:
        return Origin("", symbol, "gene symbols")
    bare = (
        _ISOFORM.split(description)[0] if "soform" in title or "variant" in title else description
    )
    if bare and (bare != description or _REFSEQ_EUKARYOTE.search(name)):
        return Origin("", bare.removesuffix(" precursor").removesuffix(", partial"), TITLES)
    return by_id


def _by_id(name: str) -> Origin:
    if _VERSIONED.fullmatch(name):
        return UNKNOWN
    if _MAY_NAME_GENE.search(name):
        if found := _GENE_IN_ID.fullmatch(name):
            return Origin("".join(filter(None, found.groups())), "", "the form of the ids")
        if entry := _UNIPROT.match(name):
            return Origin(entry[1], "", "UniProt headers")
    found = _NUMBERED.fullmatch(name)
    return Origin("", found[found.lastindex or 0], NUMBERED) if found else UNKNOWN


@lru_cache(maxsize=1)
def gene_of_transcript(name: str) -> str:
    """Return the gene, if this is the name of an assembled transcript."""
    return _by_id(name).gene if _ASSEMBLED.search(name) else ""


def _place(name: str, title: str) -> Place:
    found = _ENSEMBL.search(title) if ":" in title else None
    if title[0] == "#":
        found = _PRODIGAL.match(f"{name} {title}")
    if found:
        start, end = sorted((int(found[2]), int(found[3])))
        return Place(found[1], start, end, int(found[4]))
    if "[location=" in title and (found := _NCBI.match(f"{name} {title}")):
        strand = -1 if "complement" in found[2] else 1
        pairs = re.findall(r"(\d{1,12})\.\.>?(\d{1,12})", found[2])
        parts: list[Part] = [(int(a), int(b), strand) for a, b in pairs if int(a) <= int(b)]
        if parts:
            return place_of(found[1], parts[::-1] if found[2].startswith("compl") else parts)
    return NOWHERE
