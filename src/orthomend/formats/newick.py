"""Species trees in Newick, in and out, and in NEXUS.

The parser is ours because ete3 rejects doubled quotes and needs to be told the flavour of a file,
and because neither it nor Biopython names the line of a fault.
"""

import math
import re
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.formats import fields, nexus, text

MAX_DEPTH = 10_000
_TOKEN = re.compile(
    r"""\s+|\[[^\]]*\]|'(?:[^']|'')*+'|"[^"]*"|[(),;:]|[^\s(),;:\['"][^(),;:\[\n]*|(?P<odd>.)"""
)
_REMEDY = "Give one tree in Newick, such as ((A,B),C);"


def read_newick(path: Path) -> tuple[list[int], list[str], list[float], bool]:
    """Return each node's parent, label and length, and whether the tree is rooted.

    Parents come before their children.
    """
    data = b""
    for block in text.blocks(path):
        data += block.data
        if len(data) > text.MAX_LINE:
            raise InputError(f"the limit for a tree is {text.MAX_LINE:,} bytes", _REMEDY, path, 1)
    source = text.decode(data, path, 1)
    if not nexus.is_nexus(source):
        parents, labels, lengths = _parsed(source, 0, len(source), path)
        return parents, labels, lengths, _is_rooted(source, parents)
    spans, names = nexus.trees(source, path)
    parents, labels, lengths = _parsed(source, *spans[0], path)
    for span in spans[1:]:  # MrBayes writes its consensus twice, with other annotations.
        if _leaves(*_parsed(source, *span, path)[:2]) != _leaves(parents, labels):
            cause = f"this NEXUS file has {len(spans):,} trees, which differ"
            remedy = "Keep one, such as the consensus, or mark it as in `tree * name = ...`."
            raise InputError(cause, remedy, path, 1 + source.count("\n", 0, span[0]))
    rooted = _is_rooted(source[spans[0][0] :], parents)
    return parents, [names.get(label, label) for label in labels], lengths, rooted


def _is_rooted(source: str, parents: list[int]) -> bool:
    """Tree builders write an unrooted tree with three branches at the top, or mark it [&U]."""
    if mark := re.search(r"\[&([RU])\]", source.partition("(")[0].upper()):
        return mark[1] == "R"
    return (
        next((count for node in range(len(parents)) if (count := parents.count(node)) > 1), 2) == 2
    )


def _leaves(parents: list[int], labels: list[str]) -> list[tuple[int, str]]:
    inner = set(parents)
    return [(up, "" if node in inner else labels[node]) for node, up in enumerate(parents)]


def _parsed(
    source: str, start: int, end: int, path: Path
) -> tuple[list[int], list[str], list[float]]:
    parents, labels, lengths = [-1], [""], [math.nan]
    node, depth, previous, position = 0, 0, "", start

    def fault(cause: str, remedy: str = _REMEDY) -> InputError:
        return InputError(cause, remedy, path, 1 + source.count("\n", 0, position))

    for match in _TOKEN.finditer(source, start, end):
        token = match[0].strip()
        if not token or (token[0] == "[" and not match["odd"]):
            continue
        position = match.start()
        if previous == ";":
            raise fault("there is more text after the tree")
        if token in ("(", ","):
            if (token == "(" and previous not in ("", "(", ",")) or (token == "," and not depth):
                raise fault(f"{token!r} is out of place")
            parents.append(node if token == "(" else parents[node])
            labels.append("")
            lengths.append(math.nan)
            node, depth = len(parents) - 1, depth + (token == "(")
            if depth > MAX_DEPTH:
                raise fault(f"the tree is deeper than the limit of {MAX_DEPTH:,} levels")
        elif token == ")" and depth:
            node, depth = parents[node], depth - 1
        elif match["odd"] or token == ")":
            raise fault(f"{token!r} has no partner")
        elif previous == ":":
            if not fields.is_number(token) or not math.isfinite(float(fields.unquoted(token))):
                raise fault(f"the branch length {token[:40]!r} is not a number")
            lengths[node] = max(float(fields.unquoted(token)), 0.0)
        elif token not in (":", ";"):
            if labels[node]:
                raise fault(f"{token[:40]!r} follows another name")
            labels[node] = token[1:-1].replace("''", "'") if token[0] in "'\"" else token
        previous = token
    if depth or len(parents) == 1:
        raise fault(
            "the tree is cut off: a '(' is not closed" if depth else "there is no tree here"
        )
    return parents, labels, lengths
