"""Decodes text files. Unicode shows itself, and a Windows code page is told by its letters.

General detectors need a page of prose, and a plant may have three accented letters in all. So each
reading is priced, in bits, by how unlikely its characters are in a language of that code page.
"""

import codecs
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: The letters beyond ASCII of each language, commonest first.
_WESTERN = ("äüöß", "éèàêçôîâûùïëœ", "óíáñéúüºª", "ãçáéíóêõâúôàº", "àèùòìé", "äåöé", "åøæé")
_CENTRAL = ("íáéěřžčýšůúňťďó", "áíéčýžšľúťôňäďóĺŕ", "łęąóżśćńź", "éáöóőíüúű", "ăîşţâ", "čšžćđ")
_CYRILLIC = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфіъёїєґўјљњћђџ"
_SIGNS = "\u00a0°€£§µØø±²³½¼¾®©«»№\u00d7\u2013\u2014\u2018\u2019\u201c\u201d\u201e"
#: A run of bytes with one beyond ASCII. No code page here uses a byte below @ within a character.
_WORD = re.compile(rb"(?<![@-\xff])[@-\x7f]*+[\x80-\xff][@-\xff]*")
_MOST_WORDS, _LONGEST_WORD = 300, 200
#: Readings whose prices differ by fewer bits than this are both plausible.
_DOUBT = 6.0

Price = Callable[[str, str], float]


def unicode_encoding(data: bytes) -> str | None:
    """The form of Unicode that the data is in, if it is in one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) // 4:
            return encoding
    if data.isascii():
        return "utf-8"
    # A damaged byte in UTF-8 must be reported, and not garble every other letter.
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    intact = len(text) - len(text.encode("ascii", "ignore")) - damaged
    return "utf-8" if intact >= 3 * damaged else None


def code_pages(files: Iterable[bytes]) -> list[str]:
    """The plausible code pages of files that were saved together, likeliest first."""
    found = dict.fromkeys(word for data in files for word in _WORD.findall(data))
    words = b" ".join([word for word in found if len(word) <= _LONGEST_WORD][:_MOST_WORDS])
    prices: dict[str, float] = {}
    for encoding, languages in _LANGUAGES.items():
        with suppress(UnicodeDecodeError):
            text = words.decode(encoding)
            prices[encoding] = min(_price(text, language) for language in languages)
    ranked = sorted(prices, key=prices.__getitem__)
    return [encoding for encoding in ranked if prices[encoding] <= prices[ranked[0]] + _DOUBT]


def _price(text: str, language: Price) -> float:
    bits = 0.0
    for before, character, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if not character.isascii():
            bits += language(character, before + after)
            bits += 7 * (before.islower() and character.isupper())
    return bits


def _latin(letters: str, character: str, neighbours: str) -> float:
    rank = letters.find(character.lower())
    if rank < 0:
        return _outside_alphabet(character, neighbours)
    crowded = sum(not other.isascii() for other in neighbours)
    return 2 + math.log2(rank + 1) + 2.5 * crowded + character.isupper()


def _cyrillic(character: str, neighbours: str) -> float:
    rank = _CYRILLIC.find(character.lower())
    if rank < 0:
        return _outside_alphabet(character, neighbours)
    return 3.5 + rank / 8 + 8 * _latin_letters(neighbours)


def _outside_alphabet(character: str, neighbours: str) -> float:
    if character in _SIGNS:
        return 5 + 3 * sum(other.isalpha() for other in neighbours) * (character != "\u00a0")
    return 14


def _asian(encoding: str, common: range, character: str, neighbours: str) -> float:
    """Both national standards put their everyday characters in one range of codes."""
    code = character.encode(encoding, "replace")
    if len(code) == 1:  # Half-width katakana
        bits = 7
    elif encoding == "cp932" and "\u3000" <= character <= "\u30ff":  # Kana and punctuation
        bits = 6
    else:
        bits = 10 if code[0] in common and (encoding == "cp932" or code[1] > 0xA0) else 18
    return bits + 5 * _latin_letters(neighbours)


def _latin_letters(characters: str) -> int:
    return sum(character.isascii() and character.isalpha() for character in characters)


_LANGUAGES: dict[str, list[Price]] = {
    "cp1252": [partial(_latin, letters) for letters in _WESTERN],
    "cp1250": [partial(_latin, letters) for letters in _CENTRAL],
    "cp1251": [_cyrillic],
    "cp932": [partial(_asian, "cp932", range(0x88, 0x99))],
    "gbk": [partial(_asian, "gbk", range(0xB0, 0xD8))],
}
