"""What ``orthomend explain`` says. It reads what the run recorded, and infers nothing."""
