"""Choosing what fits into the report."""

import numpy as np


def fitting(sizes: np.ndarray, room: int) -> np.ndarray:
    """Return which records to keep: the first ones, but if not all fit, none that is huge."""
    fits = sizes < (room if (sizes + 2).sum() <= room else room // 50)
    return fits & (np.cumsum((sizes + 2) * fits) <= room)
