"""All that is made from a stored study. A view infers nothing, so no two can disagree."""
