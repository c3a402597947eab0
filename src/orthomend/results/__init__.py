"""Reading and questioning a finished results folder."""
