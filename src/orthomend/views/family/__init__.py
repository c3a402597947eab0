"""What ``orthomend family`` writes: one group's sequences, alignment and likelihood tree."""
