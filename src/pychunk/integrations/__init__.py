"""Bridges to optional packages. Nothing else in pychunk needs them."""
