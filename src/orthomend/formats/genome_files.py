"""What one file of a download or an annotation tool holds, by its name and first lines.

Workflow parsing calls this, so it imports nothing heavy.
"""

import re
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from pathlib import Path

from orthomend.formats import fasta, ncbi_reports, paths, text
from orthomend.formats.other_results import is_other_result


class Kind(Enum):
    PROTEINS = "protein FASTA"
    GENBANK = "GenBank"
    EMBL = "EMBL"
    GFF = "GFF3 or GTF"
    CODING = "CDS FASTA"
    DNA = "nucleotide FASTA"


FLAT_FILES = (Kind.GENBANK, Kind.EMBL)
ANNOTATIONS = (Kind.GFF, *FLAT_FILES)
# Words by which the files of one genome differ. What is left of a name is its key.
_ROLES = frozenset(
    """aa all annot annotated annotatedcdss annotatedproteins annotatedtranscripts annotation
    annotations assembly assemblyscaffolds bakta braker canonical cdna cds chromosome coding
    codingseq codon contigs dfast dna egapx evm exons fa faa fasta final fna from galba gene
    genecatalog genes geneset genome genomic gff gff3 gtf hardmasked helixer hints maker masked
    metaeuk mrna ncrna nucl nucleotide nucleotides orf out output pep peptide peptides pgap
    phanotate pharokka predicted primary prodigal prokka prot protein proteins proteome rm rna
    scaffolds sequence sequences sm softmasked tiberius toplevel trans transcript transcripts
    transdecoder translation translations unmasked with""".split()
)
# Words that may mark a part, a second opinion or a second form of the file that lacks them.
_LESSER = frozenset(
    """abinitio additional augustus chr genemark hapl hypothetical hypotheticals inference miniprot
    orfs patch primarytranscriptonly repeatmasked scaff snap terl translated""".split()
)
# The names by which tools do mark such files.
_SIDE_FILE = re.compile(
    r"\.hypotheticals$|\.abinitio$|\.maker\.(?!proteins|transcripts)"  # Bakta, Ensembl, MAKER
    r"|^(augustus\.(hints|ab_initio)|genemark$|terL$)|_translated_cds$|^translated_cds$"
    r"|_primaryTranscriptOnly$|\.repeatmasked_|_ORFs_AA$"  # Phytozome, VEuPathDB
    r"|_\d+_additional$|\.\d+\.RefSeq$|_all_[A-Za-z]+_\d{8}"  # UniProt, BV-BRC, JGI
)
_TRANSCRIPTS = frozenset("cdna mrna ncrna rna transcript transcripts annotatedtranscripts".split())
_CAPITALS = re.compile(r"^[A-Z][A-Za-z](?![A-Za-z])|(?<![A-Za-z])[RS]M(?![A-Za-z])")
_DATED = re.compile(r"((?:prokka|genecatalog|_all_)[a-z_]*?)_\d{8}(?!\d)")
_GFF_LINE = re.compile(rb"^(?:[^\t\n#][^\t\n]*\t)(?:[^\t\n]*\t){2}<?\d+\t>?\d+\t", re.MULTILINE)
_GENE_ROW = re.compile(rb"\t(?:CDS|mRNA|gene|transcript)\t")
_RECORD_NAME = re.compile(rb">(\S+)")
_NAMES = {
    Kind.CODING: _RECORD_NAME,
    Kind.DNA: _RECORD_NAME,
    Kind.GFF: re.compile(rb"(?m)^([^\s#]+)\t"),
}
_HEAD = 32_768
_LONG_HEAD = 2_000_000  # bytes in which an annotation of genes is sure to show one


@dataclass(frozen=True)
class GenomeFile:
    path: Path
    kind: Kind
    stem: str  # the name without its endings
    words: tuple[str, ...]
    names: frozenset[bytes]  # of its first records, or of the contigs in its first rows
    has_positions: bool  # in its first headers
    has_genes: bool  # False for a GFF that starts like a track of repeats or alignments
    organism: str  # as the first record of a GenBank or EMBL file names it

    @cached_property
    def key(self) -> tuple[str, ...]:
        """Return what the files of one genome share. It is empty for a name like protein.faa."""
        roles = _ROLES | _LESSER
        if not self.is_side_file:  # Sm and AA are rather a species and a strain.
            roles -= {word.lower() for word in _CAPITALS.findall(self.stem)}
        return tuple(word for word in self.words if word not in roles)

    @property
    def is_side_file(self) -> bool:
        return _SIDE_FILE.search(self.stem) is not None

    @property
    def lesser(self) -> int:
        """Count the signs that another file of this kind and key is the one to read."""
        return sum(word in _LESSER for word in self.words) + self.is_side_file

    @property
    def is_transcripts(self) -> bool:
        return self.path.suffix == ".ffn" or not _TRANSCRIPTS.isdisjoint(self.words)

    @property
    def is_hard_masked(self) -> bool:
        return "rm" in self.words or "hardmasked" in self.words


@dataclass
class Genome:
    """The files of one species. ``source`` gives its proteins."""

    name: str
    source: GenomeFile
    annotation: GenomeFile | None = None  # for a FASTA source
    contigs: list[Path] = field(default_factory=list)  # the genome of a GFF file
    coding: Path | None = None  # the coding sequences of a protein FASTA
    aliases: list[str] = field(default_factory=list)  # what else the user may call it
    organism: str = ""  # as a side file or a report of NCBI names it
    named: bool = False  # The user gave the source itself, and not its folder.
    insists: bool = False  # The user gave the annotation for this purpose.
    optional: bool = False  # It may turn out to have no genes, or no sequences.

    @property
    def is_plain(self) -> bool:
        return self.source.kind is Kind.PROTEINS and len(self.files()) == 1

    def files(self) -> list[Path]:
        annotation = self.annotation.path if self.annotation else None
        return list(filter(None, [self.source.path, annotation, *self.contigs, self.coding]))


def words_of(name: str) -> tuple[str, ...]:
    name = re.sub(r"(non[_-]overlapping[_-])?ab[_-]initio", "abinitio", name)
    name = re.sub(r"(?<=\.)(patric|refseq)$", _bv_brc, _DATED.sub(r"\1", name.lower()))
    return tuple(re.findall(r"[^\s._-]+", name))


def _bv_brc(found: re.Match[str]) -> str:
    """BV-BRC puts RefSeq's annotation of a genome beside its own."""
    if not re.search(r"\.\d+\.$", found.string[: found.start()]):
        return found[0]
    return "additional" if found[0] == "refseq" else ""


def is_role(name: str) -> bool:
    """Tell a folder that is named for a step or a tool from one that is named for a genome."""
    others = ("annotate", "annotator", "data", "main", "predict", "result", "results", "update")
    return all(word in _ROLES or word in others for word in words_of(name))


def identify(path: Path, named: bool) -> GenomeFile | None:
    """Return None for a file of no use. One that the user has ``named`` may have any ending."""
    ending, stem = paths.ending_of(path.name), paths.species_of(path.name)
    if not named and (ending not in paths.GENOME_ENDINGS or is_other_result(stem)):
        return None
    words, head = words_of(stem), text.head(path, _HEAD)
    kind = _kind(head)
    if kind is Kind.DNA and (ending in (".cds", ".codingseq") or "cds" in words):
        kind = Kind.CODING
    if kind is None:  # The reader that the name calls for will say what is wrong.
        kind = Kind.PROTEINS if named or ending in paths.FASTA_ENDINGS else None
        if ending in paths.GFF_ENDINGS:
            kind = Kind.GFF
        elif ending in paths.FLAT_FILE_ENDINGS:
            kind = Kind.EMBL if ending in (".embl", ".emb") else Kind.GENBANK
    if kind is None:
        return None
    names = frozenset(_NAMES[kind].findall(head) if kind in _NAMES else [])
    placed = kind is Kind.PROTEINS and tells_positions(head)
    has_genes = kind is not Kind.GFF or any(
        _GENE_ROW.search(text.head(path, size)) for size in (_HEAD, _LONG_HEAD)
    )
    organism = ncbi_reports.organism_of_record(head) if kind in FLAT_FILES else ""
    return GenomeFile(path, kind, stem, words, names, placed, has_genes, organism)


def tells_positions(headers: bytes) -> bool:
    """Look for what Ensembl, Prodigal and NCBI write, which ``headers.py`` reads."""
    return bool(re.search(rb":\d+:\d+:-?1\s| # \d+ # \d+ # |\[location=", headers))


def _kind(head: bytes) -> Kind | None:
    if re.match(rb"(?:\s*[;#].*\n)*+\s*>", head):
        return _fasta_kind(head)
    if re.match(rb"\s*##gff-version", head) or _GFF_LINE.search(head):
        return Kind.GFF
    if re.search(rb"^LOCUS  ", head, re.MULTILINE):
        return Kind.GENBANK
    if re.search(rb"^ID   .*\n(XX|AC   )", head, re.MULTILINE) and b" AA.\n" not in head[:200]:
        return Kind.EMBL
    return None


def _fasta_kind(head: bytes) -> Kind:
    bodies = (record.partition(b"\n")[2] for record in re.split(rb"(?:^|\n)[ \t]*>", head)[1:])
    sequences = [body.translate(None, fasta.NO_RESIDUES).upper() for body in bodies]
    sequences = [letters for letters in sequences if letters and not fasta.is_placeholder(letters)]
    masked = sum(map(len, sequences)) > 1000 and not b"".join(sequences).strip(b"N")
    if not (masked or fasta.are_nucleotides(sequences)):
        return Kind.PROTEINS
    return Kind.CODING if 2 * sum(map(_is_coding, sequences)) > len(sequences) else Kind.DNA


def _is_coding(dna: bytes) -> bool:
    """Look for a start or a stop at its place, and an open frame under some genetic code."""
    codons = re.findall(rb"...", dna.replace(b"U", b"T")) or [b""]
    inner = set(codons[:-1])
    ends = codons[0] in (b"ATG", b"GTG", b"TTG") or codons[-1] in (b"TAA", b"TAG", b"TGA")
    return ends and (b"TGA" not in inner or inner.isdisjoint((b"TAA", b"TAG")))
