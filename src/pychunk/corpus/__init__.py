"""Sentences as columns of integers, and chunks as arrays.

Tag schemes, gold tags and scores belong here too. File formats and models do not.

Layer 2.
"""

from pychunk.corpus.chunks import Span, Spans
from pychunk.corpus.columns import Column, Ids, Mask, numbered
from pychunk.corpus.corpus import Corpus, RawText, Token
from pychunk.corpus.schemes import Scheme

__all__ = ["Column", "Corpus", "Ids", "Mask", "RawText", "Scheme", "Span", "Spans", "Token", "numbered"]
