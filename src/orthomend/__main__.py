"""``python -m orthomend``. Workflow jobs run this file by its path."""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

if not __package__:
    # A rule's conda environment has our dependencies but not us. Only this package is loaded from
    # outside it: the libraries beside it may be built for another Python.
    spec = spec_from_file_location("orthomend", Path(__file__).with_name("__init__.py"))
    assert spec is not None and spec.loader is not None
    sys.modules["orthomend"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["orthomend"])

from orthomend.cli.main import main

main()
