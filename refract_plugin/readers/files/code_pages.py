"""Which code page a text is in, when it is not UTF-8.

charset_normalizer judges by the statistics of prose. A table of numbers with a few names gives it
too little, and it confuses the Western, Central European and Baltic code pages. Here the letters
of the names are checked against the alphabets of single languages, which tells those apart and
shows when the answer is in doubt. Other scripts are ranked by charset_normalizer, if installed.
"""
# ruff: noqa: RUF001 (the letters of other alphabets are meant)

import re
from typing import NamedTuple

WESTERN, CYRILLIC = "cp1252", "cp1251"
# For each code page, the letters beyond ASCII of languages that are written in it.
ALPHABETS = {
    WESTERN: (
        "äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé",
        "áðéíóúýþæö", "àçèéíïòóúü", "äöõüšž",
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüâi\u0307",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}  # fmt: skip
ONE_BYTE: tuple[str, ...] = (CYRILLIC, "cp1253", "cp1255", "cp1256", "cp874")
TWO_BYTES = ("cp932", "gb18030", "cp949", "big5")
SIGNS = "°µ±§€\xa0\xad\u00b4\u2013\u2014\u2018\u2019\u201c\u201d…•·«»\u00d7"
FOREIGN_WORD = re.compile(rb'(?<![^\s,;"])[^\s,;"\x80-\xff]*[\x80-\xff][^\s,;"]*')
# Western letters where no Western language puts them.
MISPLACED = re.compile(
    r"ñ(?![aeiouáéíóú])|ç[^\Waouãõâàó]|ì\w|[a-z]þ|ý\b|\bð|õ\b|(?:[gln]y|sz|[cz]s)[õû]"
    r"|\bè[aeiou]|[aeio][èæ]\b|ã[b-df-rt-z](?<!o)"
)
# And where a Western language can, but Hungarian or Czech is as likely.
DOUBTFUL = re.compile(r"õ(?!e)|(?<![aorls])û|[bdpt]øe")
# Signs that stand apart from letters, or where units and ordinals have them.
HARMLESS = re.compile(r"(?<![A-Za-z])[£¥©®™¼½¾¹²³](?![A-Za-z])|(?<=m)[²³](?!\w)|[ºª](?![a-z])|[®™]")
MOST_WORDS = 500


class CodePage(NamedTuple):
    """A code page, and whether the text reads in it as some language does."""

    name: str
    is_sure: bool


def code_page(data: bytes) -> CodePage:
    """Western if the text reads so, else the best of the others.

    charset_normalizer ranks those, where it is installed. It needs more text than a few names,
    so the alphabets come first.

    >>> code_page("Łódź".encode("cp1250")).name, code_page("Köln".encode("cp1252")).name
    ('cp1250', 'cp1252')
    """
    words = list(dict.fromkeys(FOREIGN_WORD.findall(data[: 2**20])))[:MOST_WORDS]
    sample = b" ".join(words or FOREIGN_WORD.findall(data)[:MOST_WORDS])
    # Where a character takes two bytes, the sign in 40°N would swallow the letter.
    scripts = ONE_BYTE if re.search(rb"[\d( ]\xb0[NSEWCF]", data) else ONE_BYTE + TWO_BYTES
    if re.search(rb"[\x80-\xff]{4}", sample) and not _fits(sample, "cp1250"):
        ranked = _rank_pages(b" ".join([sample] * 8), scripts)
        if re.search(r"\b[А-ЯЁІЇЄ][а-яёіїє]{3}", sample.decode(CYRILLIC, "replace")) and (
            CYRILLIC in ranked[:2] or not ranked
        ):
            return CodePage(CYRILLIC, True)
        return CodePage(ranked[0] if ranked else CYRILLIC, False)
    fitting = [page for page in ALPHABETS if _fits(sample, page)]
    if len(fitting) > 1 and MISPLACED.search(sample.decode(WESTERN, "replace").lower()):
        fitting = [page for page in fitting if page != WESTERN]
    if WESTERN in fitting or len(fitting) == 1:
        is_doubtful = len(fitting) > 1 and DOUBTFUL.search(sample.decode(WESTERN).lower())
        return CodePage(fitting[0], not is_doubtful)
    if not fitting and all(_fits(word, WESTERN) for word in words):
        return CodePage(WESTERN, True)  # names from several countries
    ranked = _rank_pages(b" ".join([sample] * 8), tuple(fitting or (*ALPHABETS, *scripts)))
    return CodePage((*ranked, *fitting, WESTERN)[0], False)


def _fits(sample: bytes, page: str) -> bool:
    """Whether all the letters are of one language, and no odd sign stands inside a word."""
    text = HARMLESS.sub("", sample.decode(page, "replace"))
    foreign = {sign for sign in text.lower() if not sign.isascii() and sign not in SIGNS}
    return any(foreign <= set(letters) for letters in ALPHABETS[page])


def _rank_pages(sample: bytes, pages: tuple[str, ...]) -> list[str]:
    """The code pages that charset_normalizer finds possible, the best first."""
    try:
        from charset_normalizer import from_bytes
    except ImportError:
        return []
    return [match.encoding for match in from_bytes(sample, cp_isolation=list(pages))]
