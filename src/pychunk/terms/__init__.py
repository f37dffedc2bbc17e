"""From chunks to terms: finding, grouping, counting and ranking them.

Layer 4.
"""
