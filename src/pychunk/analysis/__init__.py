"""Measuring and understanding models.

Evaluation, mistakes, the bootstrap, cross-validation, tuning and the report belong here.

Layer 7.
"""
