"""A trained model as plain data: all that a learner and its file have to agree on."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from pychunk.corpus import Ids, Scheme

_NOTHING: Mapping[str, Any] = MappingProxyType({})


class Header(NamedTuple):
    """What a model was trained to do."""

    target: str  # "chunk", or the column to predict
    scheme: Scheme
    columns: tuple[str, ...]  # the training corpus's, without the target
    pos_tags: tuple[str, ...]
    fingerprint: str  # of the training corpus
    landmarks: tuple[str, ...] = ()  # checksums of a few of its sentences
    derivation: tuple[str, ...] = ()  # of its chunks, as in Corpus


class State(NamedTuple):
    learner: str
    header: Header
    options: Mapping[str, Any]
    sections: Mapping[str, Iterable[str]] = _NOTHING  # lines that a person may edit
    strings: Mapping[str, Iterable[str]] = _NOTHING
    arrays: Mapping[str, Ids] = _NOTHING
    stages: "Mapping[str, State]" = _NOTHING  # the models inside it
    #: Large parts that stages may have in common. Each is stored once, in the outermost file.
    shared: Mapping[str, bytes] = _NOTHING
    sources: tuple[str, ...] = ()  # where its data came from, with credits and terms
    version: int = 1  # the first format that has everything that it uses
