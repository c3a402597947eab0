"""``python -m orthomend``, which is how workflow jobs call the command."""

from orthomend.cli.main import main

main()
