"""The species that the user has named as polyploids."""

import re

from orthomend.base.errors import InputError
from orthomend.base.settings import Settings
from orthomend.ingest.named_species import named_species

MOST_SUBGENOMES = 6


def named_polyploids(settings: Settings, species: list[str]) -> dict[int, int]:
    """Return each one's number of subgenomes, or 0 where that is left to the hits."""
    named = {}
    for entry in settings.polyploid:
        name = entry
        subgenomes = 0
        if entry not in species and (parts := re.fullmatch(r"(.+)=([0-9]{1,9})", entry)):
            name = parts[1]
            subgenomes = int(parts[2])
            if not 2 <= subgenomes <= MOST_SUBGENOMES:
                remedy = f"Give from 2 to {MOST_SUBGENOMES}: a tetraploid has 2, a hexaploid 3."
                raise InputError(
                    f"--polyploid {entry} has no possible number of subgenomes", remedy
                )
        named[named_species(name, species, "polyploid")] = subgenomes
    return named
