"""What a file is. Its name is evidence, and its contents confirm it.

A file is what its contents prove it to be, or else what its suffix says unless they rule that out. Anything
else is prose, since any other reading would take some of the text for tags or fields, and so lose it.
"""

import re
from collections.abc import Collection

from pychunk.formats.catalogue import ALIASES, CORPUS, FORMATS, TABLE, TEXT, Format, Kind, Sign
from pychunk.formats.sources.options import ReadOptions
from pychunk.formats.sources.source import Source
from pychunk.support import note

_SENTENCE = re.compile(r"[^\W\d_][\w'’,-]*(?: [\w'’,-]+)+ [a-z]{2,}[.!?]?\s*")


def decide(
    source: Source,
    options: ReadOptions,
    kinds: Collection[Kind] = tuple(Kind),
    pos_tags: Collection[str] = (),
    takes_text: bool = True,
) -> Format:
    """``kinds`` are those that the caller can use. The last two arguments describe its model."""
    name = "csv" if source.is_workbook else ALIASES.get(options.format or "", options.format)
    kinds = [CORPUS] if options.columns and CORPUS in kinds else kinds
    formats = [own for own in FORMATS if own.kind in kinds and name in (None, own.name)]
    if name and len(formats) < 2:
        return (formats or [own for own in FORMATS if own.name == name])[0]
    named = [own for own in formats if name or source.suffix in own.suffixes.split()]
    # The signs take longer to import than one sentence takes to chunk.
    if TEXT in formats and not named and len(source.head) < 4 and _SENTENCE.fullmatch("\n".join(source.head)):
        return TEXT

    signs: dict[Format, Sign] = {}
    for own in formats:
        # One reading of the tags is enough, and a second could only be an accident.
        if own.sign and not (own.kind == CORPUS and Sign.LIKELY in signs.values()):
            signs[own] = own.function("sign")(source, pos_tags)
            if signs[own] == Sign.PROVEN:
                return own
    best = max(signs, key=signs.__getitem__)
    if best.kind == CORPUS and signs[best] == Sign.LIKELY and not takes_text:
        return best
    if fitting := [own for own in named if signs[own] or name]:
        return max(fitting, key=lambda own: (signs[own], own.kind == TABLE))
    if source.is_binary:
        raise source.binary_error()
    if TEXT not in formats:
        if signs[best]:
            return best
        last_resort = "csv" if TABLE in kinds else "conll" if options.columns else None
        return next((own for own in formats if own.name == last_resort), TEXT)
    if signs[best] == Sign.LIKELY:
        note(f"{source.name} is read as prose; if it is {best.name}, give --from {best.name}")
    return TEXT
