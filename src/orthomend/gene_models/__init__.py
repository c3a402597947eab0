"""Finding fusions, pieces, pseudogenes and contaminants, and keeping them from doing harm."""
