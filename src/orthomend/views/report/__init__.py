"""report.html: its data, and the page around it."""
