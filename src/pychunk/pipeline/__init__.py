"""Models made of models, the way from raw text to chunks, and opening a model of any kind.

Layer 6.
"""
