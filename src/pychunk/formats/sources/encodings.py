"""Finding out how a file is encoded, and turning it into UTF-8."""

import codecs
import encodings.utf_8
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import numpy as np

from pychunk.support import PychunkError, note

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
]
_WORD_WITH_HIGH_BYTE = re.compile(rb"(?<![^\s,;])(?=[^\s,;]*[\x80-\xff])[^\s,;]+")
_CHARSET = re.compile(
    rb"""(?:<meta\s[^>]*?charset|<\?xml\s[^>]*?encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE
)
_SIGNS = "‘’“”„–—…«»¡¿€£¥¢§°ºª©®™·´½¼¾²±×•\xa0"
_SIGN_IN_A_WORD = re.compile(r"[^\W\d_][£¥¢§©®½¼¾±¡¿»«][^\W\d_]")
#: A detector has little to go on in a few accented words, so languages in Latin letters are recognised by
#: their alphabets. The first that fits is taken.
_ALPHABETS = [
    ("cp1252", "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœ"),
    ("cp1254", "çğıİöşüâîû"),  # Turkish
    *(
        (encoding, letters)
        for letters in ("ąćęłńóśźż", "áäčďéěíĺľňóôřŕšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
        for encoding in ("cp1250", "iso8859_2")
    ),
]
_LEGACY = [
    *["gb18030", "cp932", "cp1251", "euc_kr", "big5", "euc_jp", "cp1250", "cp1254", "cp1253", "cp1256"],
    *["cp1255", "iso8859_2", "koi8_r", "mac_roman", "cp850", "cp1252"],
]
#: Encodings of two bytes a character, each with characters that are among the commonest of its language.
_COMMONEST = {
    "gb18030": "的一是不了在有人这中大为上个我们来和",
    "big5": "的一是不了在有人這中大為上個我們來和",
    "cp932": "のにはをたがでてとしいす",
    "euc_jp": "のにはをたがでてとしいす",
    "euc_kr": "이다는의에을를하고가은지",
}
_UTF8_DECODER = encodings.utf_8.IncrementalDecoder


def count_lines(text: bytes) -> int:
    # NumPy counts ten times as fast as bytes.count.
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))


class Transcoder:
    def __init__(self, name: str, encoding: str | None) -> None:
        self._name, self._encoding = name, encoding
        self._of_page: str | None = None
        self.line = 1
        #: How many stray bytes have been replaced, and an error about the first.
        self.replaced = 0
        self.damage: PychunkError | None = None
        try:
            "".encode(encoding or "utf-8")
        except (LookupError, ValueError):
            raise PychunkError(f"unknown encoding {encoding!r}; give one such as utf-8 or cp1252") from None

    def to_utf8(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        first = next(pieces, b"")
        self._of_page = _declared_by_page(first)
        encoding = self._encoding or _declared(first)
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
        # While everything has been ASCII, an undeclared encoding can still turn out to be a legacy one.
        is_open = encoding is None
        for piece in chain([first], pieces, [b""]):
            if not (is_open and piece.isascii()):
                if is_open and not _is_binary(piece) and (legacy := self._legacy_encoding(piece)):
                    encoding, decoder = legacy, codecs.getincrementaldecoder(legacy)()
                is_open = False
                piece = self._decode(decoder, piece, encoding or "UTF-8")
            if b"\0" in piece:
                if _is_binary(piece):
                    raise self.binary_error()
                self.replaced, self.damage = (
                    self.replaced + piece.count(b"\0"),
                    self.damage or self.binary_error(),
                )
                piece = piece.replace(b"\0", "\ufffd".encode())
            self.line += count_lines(piece)
            yield piece

    def _decode(self, decoder: codecs.IncrementalDecoder, piece: bytes, encoding: str) -> bytes:
        state = decoder.getstate()
        try:
            text = decoder.decode(piece, final=not piece)
            is_unchanged = isinstance(decoder, _UTF8_DECODER) and state == decoder.getstate() == (b"", 0)
            return piece if is_unchanged else text.encode()
        except UnicodeError as error:
            if _is_binary(piece) and not encoding.lower().startswith(("utf-16", "utf-32")):
                raise self.binary_error() from None
            line = self.line + piece.count(b"\n", 0, getattr(error, "start", 0))
        damage = PychunkError(
            f"{self._name}:{line}: these bytes are not {encoding}; name the file's encoding with --encoding"
        )
        decoder.setstate(state)
        decoder.errors = "replace"
        try:
            text = decoder.decode(piece, final=not piece)
        except UnicodeError:
            raise damage from None
        decoder.errors = "strict"
        if text.count("\ufffd") > max(len(text) // 20, 3):
            raise damage
        self.replaced, self.damage = self.replaced + text.count("\ufffd"), self.damage or damage
        return text.encode(errors="replace")

    def binary_error(self) -> PychunkError:
        return PychunkError(f"{self._name}: this is a binary file, not text; unpack it, or export its text")

    def _legacy_encoding(self, piece: bytes) -> str | None:
        """None if the piece is UTF-8, or UTF-8 with a few damaged bytes."""
        with suppress(UnicodeError):
            _UTF8_DECODER().decode(piece)
            return None
        text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(piece)
        valid = text.encode(errors="ignore")
        invalid = len(text) - len(valid.decode())
        high = len(valid) - len(text.encode("ascii", "ignore"))
        if self._of_page:
            return self._of_page
        if invalid == 0 or high >= 2 * invalid:
            return None
        encoding, is_clear = _guess(piece)
        if encoding:
            doubt = (
                "if that is wrong"
                if is_clear
                else "that guess is doubtful, so check the text, and if need be"
            )
            note(f"{self._name} is not UTF-8, so it is read as {encoding}; {doubt}, give --encoding")
        return encoding


def _is_binary(piece: bytes) -> bool:
    return b"\0" in piece and piece.count(b"\0") > 1 + len(piece) // 1000


def _declared(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > max(len(start[:4096]) // 8, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_by_page(start: bytes) -> str | None:
    """Browsers read a page that says Latin-1 or ASCII as cp1252."""
    with suppress(LookupError):
        if found := _CHARSET.search(start, 0, 4096):
            name = codecs.lookup(found[1].decode()).name
            is_usable = not name.startswith("utf") and "<".encode(name) == b"<"
            return "cp1252" if name in ("iso8859-1", "ascii") else name if is_usable else None
    return None


def _fits(text: str, letters: str) -> bool:
    foreign = [letter for letter in text if not letter.isascii()]
    is_sparse = len(foreign) < 8 or 2 * len(foreign) < len(text)
    known = letters + letters.upper() + _SIGNS
    fitting = sum(letter in known for letter in foreign) - len(_SIGN_IN_A_WORD.findall(text))
    return is_sparse and fitting >= 0.98 * len(foreign)


def _commonness(words: bytes, encoding: str) -> float:
    """The share of the characters that are among the language's commonest, if there are enough to tell."""
    text = words.decode(encoding, "replace")
    hits = sum(map(text.count, _COMMONEST[encoding]))
    return hits / len(text) if hits >= 3 and text.count("\ufffd") <= 1 + len(text) // 500 else 0


def _guess(piece: bytes) -> tuple[str | None, bool]:
    """An encoding, and whether the signs of it are clear."""
    words = b" ".join(_WORD_WITH_HIGH_BYTE.findall(piece)[:2000])[:100_000]
    for encoding, letters in _ALPHABETS:
        if _fits(words.decode(encoding, "replace"), letters):
            return encoding, True
    likeliest = max(_COMMONEST, key=lambda encoding: _commonness(words, encoding))
    if _commonness(words, likeliest) >= 0.04:
        return likeliest, True
    from charset_normalizer import from_bytes

    # Among equally plausible readings, the more widely used encoding wins.
    readings = from_bytes(words, cp_isolation=_LEGACY)
    best = min(
        readings,
        key=lambda r: (round(r.chaos, 2), -round(r.coherence, 1), _LEGACY.index(r.encoding)),
        default=None,
    )
    return best.encoding if best else None, False
