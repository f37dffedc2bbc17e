"""Word lists from files, or with the classes of another model."""

import os
from collections.abc import Mapping
from functools import cache

from pychunk.storage.bundled import BUNDLED
from pychunk.storage.model_file import ModelFile
from pychunk.storage.zips import ZIP_MAGIC
from pychunk.support import FilePath, PychunkError
from pychunk.support.files import read_file
from pychunk.text.word_lists import PhraseList, WordClasses, WordLists, read_word_lists


def word_lists(
    classes: FilePath | WordClasses | None, phrases: Mapping[str, FilePath] | PhraseList | None
) -> WordLists:
    if isinstance(classes, str) and classes in BUNDLED:
        classes = _bundled_classes(BUNDLED[classes])
    elif isinstance(classes, str | os.PathLike) and read_file(classes, len(ZIP_MAGIC)).startswith(ZIP_MAGIC):
        classes = _classes_of_model(classes)
    return read_word_lists(classes, phrases)


def _classes_of_model(path: FilePath) -> WordClasses:
    file = ModelFile(read_file(path), os.fspath(path))
    for stage in (
        file,
        *(file.stage(name) for name in ("chunker", "tagger", "baseline") if file.has_stage(name)),
    ):
        if classes := stage.shared("classes", WordClasses):
            return classes
    raise PychunkError(f"{path}: this model has no word classes to lend; give en, or a file of classes")


_bundled_classes = cache(_classes_of_model)
