"""Finding the species that an option names."""

import difflib

from orthomend.base.errors import InputError


def named_species(name: str, species: list[str], option: str) -> int:
    """Return its number. A space may stand for an underscore, or the reverse."""
    alike = [own for own in species if own.replace(" ", "_") == name.replace(" ", "_")]
    if name not in species and len(alike) != 1:
        near = difflib.get_close_matches(name, species, n=1, cutoff=0)[0]
        cause = f"the {option} {name!r} is not a species of this run; the nearest is {near!r}"
        raise InputError(cause, f"Give --{option} once for each species, by its name.")
    return species.index(name if name in species else alike[0])
