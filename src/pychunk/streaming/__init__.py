"""Chunking inputs of any size and format with a trained model, a batch at a time.

This is where readers, models and writers meet.

Layer 7.
"""
