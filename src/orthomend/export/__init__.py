"""Gene trees to the tables, OrthoXML and report of a results folder."""
