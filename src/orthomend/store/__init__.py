"""A study on disk: what the steps hand on, and what a finished run keeps."""
