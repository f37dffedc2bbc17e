"""The template language, which rules, neighbours and weights share.

The named sets are here, and the notations of other tools.

Layer 3.
"""

from pychunk.templates.language import Test

__all__ = ["Test"]  # old pickles know it by this name
