"""Simulated annealing, one camera at a time.

A camera is lifted out of the deployment, tried in other poses, and put back. While it is out, the counts
are those of the rest, so a try costs one view and not all of them. `cover`, `watch` and `network` each
keep the counts for some metrics, and are empty if no objective needs them.
"""
