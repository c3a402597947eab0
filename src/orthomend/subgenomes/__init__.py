"""Finding the allopolyploids, and sorting their genes into subgenomes."""
