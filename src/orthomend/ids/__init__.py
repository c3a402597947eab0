"""Handing the ids of an earlier study on to a later one."""
