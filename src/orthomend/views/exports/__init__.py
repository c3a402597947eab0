"""What ``orthomend export`` writes from a finished run: a module for each tool that takes it."""
