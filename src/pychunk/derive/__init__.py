"""Chunks from richer annotation: trees, dependencies, and chunks of other kinds.

It works on sentences that a reader has already parsed, and opens no file.

Layer 3.
"""
