# cython: auto_pickle=False
"""The edge where Python objects are walked in bulk: lists of strings in, chunk objects out."""

cimport cython
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

import numpy as np

cdef extern from "Python.h":
    str PyUnicode_New(Py_ssize_t, Py_UCS4)
    bint PyUnicode_IS_ASCII(str)
    void* PyUnicode_DATA(str)
    str PyUnicode_Substring(object, Py_ssize_t, Py_ssize_t)

cdef enum:
    FILTER_SIZE = 8192


def head_of(str label, words, tags):
    """The place of a chunk's main word."""
    wanted = ("VB", "VERB") if label in ("VP", "V") else ("NN", "NOUN", "PROPN", "PRP", "PRON")
    places = [at for at, word in enumerate(words) if any(map(str.isalpha, word))] or [len(words) - 1]
    fitting = [at for at in places if tags and tags[at].startswith(wanted) and tags[at] != "PRP$"]
    return (fitting or places)[-1]


@cython.final
@cython.no_gc
cdef class Chunk:
    """A phrase: some tokens of one sentence, and their label.

    A chunk unpacks, hashes and compares as `(start, end, label)`. Two chunks from raw text are equal only if
    their offsets and their text are too. To collect distinct phrases, use `chunk.text`.

    `words` and `pos` give its tokens and their POS tags as tuples of strings, or None where they are not known.
    `head` is its main word: the last noun of a noun phrase, the last verb of a verb phrase, and otherwise the
    last word. For raw text, `sentence` is the number of its sentence in the text, counted from 0.

    Args:
        start: The place of its first token in the sentence, counted from 0.
        end: The place after its last token.
        label: Its kind, such as `"NP"`.
        text: Its words; for raw text, exactly as they were written. The default is empty.
        start_char: Where it starts in raw text. The default is None, as for tokenised input.
        end_char: Where it ends in raw text, exclusive. The default is None.
        confidence: From 0.5 to 1, if a weighted model was asked for it. The default is None.

    Examples:
        >>> chunks = en.chunk("Mia sang. Tom danced.", labels=["NP"])
        >>> len(set(chunks)), chunks[0].words, chunks[0].pos
        (2, ('Mia',), ('NNP',))
    """

    cdef readonly Py_ssize_t start, end
    cdef readonly str label
    # Its text is cut from the whole when it is first read, since many callers need only offsets or a few chunks.
    cdef str own_text, whole_text
    cdef readonly object start_char, end_char, confidence, sentence
    # The result that it is a view of, and its first token there. An unpickled chunk has its words and tags here.
    cdef object source
    cdef Py_ssize_t first

    def __init__(self, start, end, label, text="", start_char=None, end_char=None, confidence=None):
        self.start, self.end, self.label, self.own_text = start, end, label, text
        self.start_char, self.end_char, self.confidence = start_char, end_char, confidence

    @property
    def text(self):
        if self.own_text is None and self.whole_text is not None:
            self.own_text = PyUnicode_Substring(self.whole_text, self.start_char, self.end_char)
        return self.own_text

    @property
    def words(self):
        return self.values("word")

    @property
    def pos(self):
        return self.values("pos")

    @property
    def head(self):
        words, tags = self.words, self.pos
        return words[head_of(self.label, words, tags)] if words else None

    cdef values(self, str name):
        if self.source is None or type(self.source) is dict:
            return self.source and self.source[name]
        return self.source.values_between(name, self.first, self.first + self.end - self.start)

    def __iter__(self):
        return iter((self.start, self.end, self.label))

    def __len__(self):
        return 3

    def __getitem__(self, index):
        return (self.start, self.end, self.label)[index]

    def __eq__(self, other):
        if isinstance(other, Chunk) and self.start_char is not None and other.start_char is not None:
            if (self.start_char, self.end_char, self.text) != (other.start_char, other.end_char, other.text):
                return False
        return tuple(self) == tuple(other) if isinstance(other, (Chunk, tuple)) else NotImplemented

    def __hash__(self):
        return hash(tuple(self))

    def __reduce__(self):
        tokens = {"word": self.words, "pos": self.pos, "sentence": self.sentence}
        return Chunk, (*self, self.text, self.start_char, self.end_char, self.confidence), tokens

    def __setstate__(self, tokens):
        self.source, self.sentence = tokens, tokens.get("sentence")

    def __repr__(self):
        return f"Chunk({self.start}, {self.end}, {self.label!r}, {self.text!r})"


cdef struct Slot:
    Py_hash_t hash
    int number  # counted from 1, so that 0 is a free slot


@cython.final
cdef class Interner:
    """Numbers strings in order of first appearance. A dict would take two more cache misses for each."""

    cdef list strings
    cdef Slot* slots
    cdef size_t mask

    def __cinit__(self):
        self.strings = []
        self.resize(64)

    def __dealloc__(self):
        free(self.slots)

    @cython.boundscheck(False)
    @cython.wraparound(False)
    cdef inline int number(self, object value) except -1:
        if type(value) is not str:
            if not isinstance(value, str):
                raise TypeError(f"expected a string, found {value!r}")
            value = str.__str__(value)
        cdef Py_hash_t wanted = hash(value)
        cdef size_t at = wanted & self.mask
        while self.slots[at].number:
            if self.slots[at].hash == wanted and <str>self.strings[self.slots[at].number - 1] == <str>value:
                return self.slots[at].number - 1
            at = (at + 1) & self.mask
        self.strings.append(value)
        self.slots[at] = Slot(wanted, len(self.strings))
        if 3 * <size_t>len(self.strings) > self.mask:
            self.resize(4 * (self.mask + 1))
        return len(self.strings) - 1

    cdef resize(self, size_t size):
        cdef Slot* slots = <Slot*>calloc(size, sizeof(Slot))
        cdef size_t old, at
        if slots == NULL:
            raise MemoryError
        for old in range(self.mask + 1 if self.slots else 0):
            if self.slots[old].number:
                at = self.slots[old].hash & (size - 1)
                while slots[at].number:
                    at = (at + 1) & (size - 1)
                slots[at] = self.slots[old]
        free(self.slots)
        self.slots, self.mask = slots, size - 1


def intern(list values):
    """Numbers strings in order of first appearance. Returns the ids and the vocabulary."""
    cdef Interner known = Interner()
    ids = np.empty(len(values), np.int32)
    cdef int[::1] out = ids
    cdef Py_ssize_t i
    for i in range(out.shape[0]):
        out[i] = known.number(values[i])
    return ids, tuple(known.strings)


def look_up(values, dict ids, int default):
    """The id of each value, or the default."""
    found = np.empty(len(values), np.int32)
    cdef int[::1] out = found
    cdef Py_ssize_t i = 0
    # Rules mention few of a corpus's words, and a filter on the hash turns the rest away sooner than a dict.
    cdef unsigned char may_hold[FILTER_SIZE]
    cdef bint is_filtered = 4 * len(ids) < min(FILTER_SIZE, out.shape[0])
    if is_filtered:
        memset(may_hold, 0, FILTER_SIZE)
        for value in ids:
            may_hold[<size_t>hash(value) % FILTER_SIZE] = True
    for value in values:
        known = None if is_filtered and not may_hold[<size_t>hash(value) % FILTER_SIZE] else ids.get(value)
        out[i] = default if known is None else known
        i += 1
    return found


cdef inline tuple fields_of(token):
    if isinstance(token, str):
        return (token,)
    # A set has no order, and a dict would give its keys.
    if type(token) is not list and (isinstance(token, dict) or not hasattr(token, "__getitem__")):
        raise TypeError(f"expected a string or a tuple of strings, found {token!r}")
    return tuple(token)


def intern_sentences(list sentences, Py_ssize_t width):
    """Interns tokens of ``width`` fields each. Returns (ids, vocabulary) per field, and sentence offsets."""
    cdef Py_ssize_t row, field, at = 0
    cdef list known = [Interner() for _ in range(width)]
    cdef tuple fields
    table = np.empty((width, sum(map(len, sentences))), np.int32)
    offsets = np.zeros(len(sentences) + 1, np.int32)
    cdef int[:, ::1] ids = table
    cdef int[::1] ends = offsets
    for row in range(len(sentences)):
        try:
            for token in sentences[row]:
                fields = token if type(token) is tuple else fields_of(token)
                if len(fields) != width:
                    raise TypeError(f"expected tokens of {width} field(s), found {token!r}")
                for field in range(width):
                    ids[field, at] = (<Interner>known[field]).number(fields[field])
                at += 1
        except TypeError as error:
            raise TypeError(f"sentence {row + 1}: {error}") from None
        ends[row + 1] = at
    return [(table[field], tuple((<Interner>known[field]).strings)) for field in range(width)], offsets


cdef inline bint is_plain_lower(str word) noexcept:
    cdef Py_UCS4 letter
    for letter in word:
        if letter > 127 or "A" <= letter <= "Z":
            return False
    return True


def lowered(tuple words):
    """Each word in lower case. Most are so already, and are not copied."""
    cdef str word
    return [word if is_plain_lower(word) else word.lower() for word in words]


cdef str joined(tuple words, const int[::1] word_ids, Py_ssize_t start, Py_ssize_t end):
    """Those tokens, with spaces between. Most are ASCII, and need neither a list nor a conversion."""
    cdef Py_ssize_t token, length = end - start - 1
    cdef str word
    for token in range(start, end):
        word = <str?>words[word_ids[token]]
        if not PyUnicode_IS_ASCII(word):
            return " ".join([words[word_ids[token]] for token in range(start, end)])
        length += len(word)
    cdef str text = PyUnicode_New(length, 127)
    cdef char* at = <char*>PyUnicode_DATA(text)
    for token in range(start, end):
        word = words[word_ids[token]]
        if token > start:
            at[0] = b" "
            at += 1
        memcpy(at, PyUnicode_DATA(word), len(word))
        at += len(word)
    return text


def chunks_of_sentences(corpus, spans, const double[::1] confidences):
    """A list of chunks per sentence. If the corpus came from raw text, each chunk's text is cut from that."""
    cdef const int[::1] offsets = corpus.offsets, starts = spans.starts, ends = spans.ends
    cdef const int[::1] word_ids = corpus.column("word").ids, label_ids = spans.labels.ids
    cdef tuple words = corpus.column("word").vocabulary, labels = spans.labels.vocabulary
    cdef const long long[::1] token_starts, token_ends, shifts
    cdef str text = None
    if corpus.raw is not None:
        text, token_starts, token_ends = corpus.raw[:3]
        shifts = np.full(len(corpus), corpus.raw.offset, np.int64)
    cdef list sentences = [], chunks
    cdef Py_ssize_t row, token, first, last, index = 0
    cdef Chunk chunk
    for row in range(offsets.shape[0] - 1):
        chunks = []
        while index < starts.shape[0] and starts[index] < offsets[row + 1]:
            first, last = starts[index], ends[index] - 1
            chunk = Chunk.__new__(Chunk)
            chunk.source, chunk.first = corpus, first
            chunk.start = first - offsets[row]
            chunk.end = last + 1 - offsets[row]
            chunk.label = labels[label_ids[index]]
            if text is not None:
                chunk.own_text = text[token_starts[first]:token_ends[last]]
                chunk.start_char = shifts[row] + token_starts[first]
                chunk.end_char = shifts[row] + token_ends[last]
            elif first == last:
                chunk.own_text = words[word_ids[first]]
            else:
                chunk.own_text = joined(words, word_ids, first, last + 1)
            if confidences is not None:
                chunk.confidence = confidences[index]
            chunks.append(chunk)
            index += 1
        sentences.append(chunks)
    return sentences


def take_texts(remaining, Py_ssize_t most_texts, Py_ssize_t most_letters):
    """The next texts of an iterator, with "" for a missing one. It stops at any other value, and gives that too."""
    cdef list texts = []
    cdef Py_ssize_t letters = 0
    for value in remaining:
        if not isinstance(value, str):
            if not is_missing(value):
                return tuple(texts), (value,)
            value = ""
        texts.append(value)
        letters += len(<str>value)
        if len(texts) == most_texts or letters >= most_letters:
            break
    return tuple(texts), ()


cdef bint is_missing(value):
    if isinstance(value, (float, np.floating)):
        return value != value
    return value is None or type(value).__name__ in ("NAType", "NaTType")


cdef struct Record:
    int text, sentence, first_of_sentence, start, end, start_char, end_char, label


def chunks_of_texts(source, bytes given, tuple texts, tuple labels, confidences):
    """A list of chunks for each text. ``given`` has a Record for each chunk, whose tokens are in ``source``."""
    cdef const Record* records = <const Record*><const char*>given
    cdef list lists = [[] for _ in range(len(texts))]
    cdef Py_ssize_t index
    cdef Record record
    cdef Chunk chunk
    for index in range(len(given) // <Py_ssize_t>sizeof(Record)):
        record = records[index]
        chunk = Chunk.__new__(Chunk)
        chunk.source, chunk.first, chunk.sentence = source, record.start, record.sentence
        chunk.start, chunk.end = record.start - record.first_of_sentence, record.end - record.first_of_sentence
        chunk.start_char, chunk.end_char = record.start_char, record.end_char
        chunk.label = labels[record.label]
        chunk.whole_text = <str>texts[record.text]
        if confidences is not None:
            chunk.confidence = confidences[index]
        (<list>lists[record.text]).append(chunk)
    return lists


def substrings(tuple texts, const Py_ssize_t[::1] rows, const int[::1] starts, const int[::1] ends):
    cdef Py_ssize_t index
    return [PyUnicode_Substring(texts[rows[index]], starts[index], ends[index]) for index in range(rows.shape[0])]
