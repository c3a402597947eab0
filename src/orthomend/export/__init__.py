"""The last step: the stored study and its views, published as a whole results folder."""
