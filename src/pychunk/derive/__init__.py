"""Which chunks are derived from richer annotation, and deriving them from chunks of other kinds.

Layer 3.
"""
