"""From chunks to terms: finding candidates, merging variants, ranking, and showing.

Layer 4.
"""
