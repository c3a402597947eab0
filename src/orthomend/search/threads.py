"""Spreading independent tasks over a job's threads. Kernels run without Python's lock."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from orthomend.base import messages

_Room = TypeVar("_Room")
_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
_PARTS = 200


def in_threads(
    what: str,
    work: Callable[[_Room, _Task], _Result],
    tasks: Sequence[_Task],
    make_room: Callable[[], _Room],
    threads: int,
) -> list[_Result]:
    """Return each task's result, in order. Each thread works in a room of its own."""
    own = threading.local()

    def some(first: int) -> list[_Result]:
        if not hasattr(own, "room"):
            own.room = make_room()
        return [work(own.room, task) for task in tasks[first : first + size]]

    size = len(tasks) // _PARTS + 1
    results: list[_Result] = []
    with ThreadPoolExecutor(threads) as pool:
        for part in (pool.map if threads > 1 else map)(some, range(0, len(tasks), size)):
            results += part
            messages.progress(f"{what}, {len(results) / len(tasks):.0%}")
    return results
