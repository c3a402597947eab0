"""Moving finished files into the results folder."""

import re
from contextlib import suppress
from pathlib import Path

from orthomend.base.files import sync, sync_tree, whole_file
from orthomend.base.manifest import manifest_of
from orthomend.store.layout import FILES, FOLDERS

PUBLISHED = Path("work", "published.json")  # the manifest of the results


def publish(new: Path, out: Path) -> None:
    """All old results go before any new one comes, and run.json goes first and comes last.

    So a folder never holds files of two runs, and one with a run.json is complete.
    """
    sync_tree(new)
    for name in FILES:
        (out / name).unlink(missing_ok=True)
    for name, ours in FOLDERS.items():
        for path in out.glob(f"{name}/*"):
            if re.fullmatch(ours, path.name):
                path.unlink()
        with suppress(OSError):  # It stays if it holds files of the user's.
            (out / name).rmdir()
    (out / PUBLISHED).parent.mkdir(exist_ok=True)
    with whole_file(out / PUBLISHED) as scratch:
        scratch.write_text(manifest_of(new))
    for path in sorted(new.iterdir(), key=lambda path: path.name == "run.json"):
        if path.is_dir() and (out / path.name).is_dir():
            for file in path.iterdir():
                file.rename(out / path.name / file.name)
        else:
            path.rename(out / path.name)
    sync(out)
