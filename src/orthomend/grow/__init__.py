"""The steps that differ when genomes are added to a finished study.

``genes`` lists the old genes with the new. ``anchoring``, ``seeking`` and ``hits`` search the new
ones only. The others wrap a run's steps of the same name, and hand them what the old study knew.
"""
