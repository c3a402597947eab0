"""The tables of a results folder. Each function yields the rows of one, without the header."""
