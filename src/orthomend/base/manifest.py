"""A list of the files below a folder, by which to notice that one was deleted."""

import json
import os
from pathlib import Path


def manifest_of(folder: Path) -> str:
    """Return, as JSON, the names of the files in the folder and in each one below it."""
    found = {os.path.relpath(path, folder): sorted(files) for path, _, files in os.walk(folder)}
    return json.dumps(found, sort_keys=True)


def is_whole(manifest: Path, folder: Path) -> bool:
    """Say whether the manifest can be read, and the folder has all that it lists."""
    try:
        listed = json.loads(manifest.read_bytes())
        # One listing of a folder is far quicker than a look at each file, above all on a network.
        return all(set(names) <= set(os.listdir(folder / path)) for path, names in listed.items())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return False
