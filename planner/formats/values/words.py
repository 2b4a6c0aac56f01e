"""Text as people type it: stray spaces, Unicode forms, and the ways to write nothing."""

import re
import unicodedata

from planner.model import limits

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffd-\uffff]")
_GUARDED = re.compile(r"""'+ ?([=+\-@].*)|=" ?([^"]*?) ?["]""")
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_TOTAL = re.compile(
    r"((grand|sub) ?)?(totals?|totale|totaal|sum|suma|summe|gesamt|celkem|razem|"
    r"итого|合計|合计|总计)"
    r" ?:?( ?\(?\d+ (rows|records|lines|items|orders)\)?)?"
)
_NOTHING = frozenset({"", "\u2013", "\u2014", "n/a", "N/A", "N/a", "n.a.", "NULL"})


def tidy(text: str) -> str:
    """The text with single plain spaces, composed letters, and no guard against formulas."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    text = " ".join(text.split())
    while text.startswith(("'", "=")) and (guarded := _GUARDED.fullmatch(text)):
        text = guarded[1] or guarded[2]
    return text


def plain(text: str) -> str:
    """Tidy text in lower case, with full-width forms and dashes made ASCII."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    return text.lower()


def is_blank(cell: object) -> bool:
    if not isinstance(cell, str):
        return cell is None
    # Most cells show by their first character that they hold something.
    return not cell or (
        (cell[0] in "nN" or not cell[0].isalnum()) and tidy(cell).strip("-") in _NOTHING
    )


def text_of(cell: object) -> str:
    """A cell as tidy text. A spreadsheet holds the name 10 as the number 10.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else tidy(str(cell))


def shown(cell: object, length: int = 60) -> str:
    """A cell as a message shows it: short, and with nothing that a terminal would obey."""
    text = _UNPRINTABLE.sub("\ufffd", text_of(cell))
    return f"{text[:length]}..." if len(text) > length else text


def quoted(cell: object) -> str:
    return f'"{shown(cell)}"'


def read_name(cell: object) -> str:
    name = text_of(cell)
    if len(name) > limits.NAME_LENGTH:
        raise ValueError(limits.too_many(len(name), "characters in a name", limits.NAME_LENGTH))
    if _UNPRINTABLE.search(name):
        raise ValueError(f"{quoted(name)} has a damaged or control character. Type it again.")
    return name


def is_total(cell: object) -> bool:
    """Whether the cell is the label of a row or column of totals."""
    return isinstance(cell, str) and _TOTAL.fullmatch(plain(tidy(cell))) is not None
