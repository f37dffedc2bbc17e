"""Bridges to optional packages, a module for each.

Nothing else in pychunk needs them, and each says which extra to install.

Layer 8.
"""
