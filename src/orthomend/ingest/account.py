"""What became of every file, archive member and coding feature of the input."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from orthomend.base.plurals import counted
from orthomend.formats.products import Count


@dataclass(frozen=True)
class Entry:
    is_used: bool
    why: str  # what it was used for, or why not
    count: Count | None = None


@dataclass
class Account:
    """An entry for each file, and for each folder that was left out whole."""

    entries: dict[Path, Entry] = field(default_factory=dict)

    def use(self, path: Path, purpose: str, count: Count | None = None) -> None:
        self.entries[path] = Entry(True, purpose, count)

    def leave_out(self, paths: Iterable[Path], reason: str) -> None:
        """This overrules what was said before: a genome may be dropped after it is read."""
        for path in paths:
            before = self.entries.get(path)
            count = before.count if before else None
            if count:
                count = Count(count.found, 0, {"with the file": count.found})
            self.entries[path] = Entry(False, reason, count)

    def add_passed_over(self, reasons: dict[Path, str]) -> None:
        """A file that one option passes over may be used by another."""
        for path, reason in reasons.items():
            self.entries.setdefault(path, Entry(False, reason))

    def lines(self) -> list[str]:
        used = sum(entry.is_used for entry in self.entries.values())
        met = counted(len(self.entries), "file or folder", "files or folders")
        lines = [f"Met {met}: {used:,} used, {len(self.entries) - used:,} left out."]
        for path, entry in sorted(self.entries.items()):
            lines.append(f"  {'used' if entry.is_used else 'left out':8}  {path}: {entry.why}")
            if entry.count:
                found, taken, left_out = entry.count
                lines.append(f"{'':12}{counted(found, 'coding feature')}, {taken:,} used")
                lines += [f"{'':12}{n:,} left out: {why}" for why, n in sorted(left_out.items())]
        return lines
