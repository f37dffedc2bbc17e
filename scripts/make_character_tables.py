"""Writes src/tbl_core/util/character_tables.inc, so that the kernels see characters as Python does."""

import html
import sys
import textwrap
import unicodedata
from html.entities import html5
from itertools import groupby
from pathlib import Path

OUTPUT = Path(__file__).parent.parent / "src/tbl_core/util/character_tables.inc"


def ends_with_final_sigma(text: str) -> bool:
    return f"{text}Σ".lower().endswith("ς")


def traits(letter: str) -> int:
    """In the order of the bits in characters.hpp."""
    is_cased = ends_with_final_sigma(f"1{letter}")
    facts = [
        letter.isalnum() or letter == "_",
        letter.isalpha(),
        letter.isupper(),
        letter.islower(),
        letter.isdecimal(),
        letter.isdigit(),
        letter.isspace(),
        unicodedata.category(letter) in ("Mn", "Mc", "Me"),
        is_cased,
        not is_cased and ends_with_final_sigma(f"a{letter}"),
    ]
    return sum(fact << bit for bit, fact in enumerate(facts))


def folded(letter: str) -> str:
    """Other kinds of compatibility, such as that of a superscript, carry meaning and are kept."""
    code, kind = ord(letter), unicodedata.decomposition(letter).partition(" ")[0]
    if kind == "<font>" or 0xFF01 <= code <= 0xFF5E or 0xFB00 <= code <= 0xFB06 or letter in "Ĳĳ":
        return unicodedata.normalize("NFKC", letter)
    return unicodedata.normalize("NFC", letter) if code < 0x3000 else letter


def compositions(letters: list[str]) -> list[str]:
    """Each pair of a letter and a mark that NFC makes one letter of."""
    rows = []
    for letter in letters:
        parts = unicodedata.decomposition(letter).split()
        if len(parts) == 2 and parts[0][0] != "<" and unicodedata.normalize("NFC", letter) == letter:
            rows.append((int(parts[0], 16) << 32 | int(parts[1], 16), ord(letter)))
    return [f"{{{pair:#x},{letter}}}," for pair, letter in sorted(rows)]


def table(declaration: str, rows: list[str]) -> str:
    return f"constexpr {declaration}[] = {{\n{textwrap.fill(' '.join(rows), 110)}\n}};\n"


def main() -> None:
    letters = list(map(chr, range(sys.maxunicode + 1)))
    runs = [f"{{{ord(next(run))},{bits}}}," for bits, run in groupby(letters, traits)]
    lower = [f"{{{ord(letter)},{ord(letter.lower()[0])}}}," for letter in letters if letter.lower() != letter]
    entities = [
        f'{{U"{name}",{",".join(str(ord(letter)) for letter in meaning.ljust(2, chr(0)))}}},'
        for name, meaning in sorted(html5.items())
    ]
    windows = [f"{ord(html.unescape(f'&#{code};') or chr(code))}," for code in range(0x80, 0xA0)]
    folds = [
        f"{{{ord(letter)},{{{','.join(str(ord(part)) for part in folded(letter))}}}}},"
        for letter in letters
        if folded(letter) != letter
    ]
    OUTPUT.write_text(
        f"// Written by scripts/make_character_tables.py from Unicode {unicodedata.unidata_version}.\n"
        + table("Entry kTraitsFrom", runs)
        + table("Entry kLowerCase", lower)
        + table("Fold kFolds", folds)
        + table("Composition kCompositions", compositions(letters))
        + table("Entity kEntities", entities)
        + table("char32_t kWindowsLetters", windows)
    )


if __name__ == "__main__":
    main()
