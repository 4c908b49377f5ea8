"""Which legacy code page some text is in, judged by whether it reads as that page's language.

charset-normalizer needs more text than the word or two in a table's header.
"""

import locale
import re
from collections.abc import Callable

_FOREIGN = re.compile(r"[^\x00-\x7f]")
_LATIN_RUN = re.compile(
    r"(?<=[A-Za-z])[À-ÖØ-öø-ÿŠšŽžŒœ]{1,2}|[À-ÖØ-öø-ÿŠšŽžŒœ]{1,2}(?=[A-Za-z])"
    r"|(?<![^\x00-\x7f])[À-ÿ‘’“”–—…µ°²³±€£§·«»¿¡ªº\xa0](?![^\x00-\x7f])"
)
_CYRILLIC_WORD = re.compile(
    r"\b(?:[а-яёіїєґ]?[А-ЯЁІЇЄҐ]+|[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+В?)(?![^\W\d_])|[№«»–—°]"
)
_USUAL_FINALS = (0, 1, 4, 8, 16, 17, 19, 21)  # of a Hangul syllable: none, k, n, l, m, p, s, ng
LINES = 20
SURE = 0.85


def _share(pattern: re.Pattern[str]) -> Callable[[str], float]:
    def share(text: str) -> float:
        fitting = "".join(pattern.findall(text.replace("_", " ")))
        return len(fitting) / len(_FOREIGN.findall(text))

    return share


def _everyday(page: str, leads: set[int], lowest_trail: int = 0xA1) -> Callable[[str], float]:
    """Each of these standards keeps its common characters and its punctuation in rows apart."""

    def common(character: str) -> bool:
        code = character.encode(page)
        hangul = ord(character) - ord("가")
        rare = 0 <= hangul < 11172 and hangul % 28 not in _USUAL_FINALS
        return len(code) == 2 and code[0] in leads and code[1] >= lowest_trail and not rare

    def share(text: str) -> float:
        foreign = _FOREIGN.findall(text)
        return sum(map(common, foreign)) / len(foreign)

    return share


# Where two read equally well the first is taken: all Korean is also valid Chinese.
_PAGES = {
    "cp1252": _share(_LATIN_RUN),
    "cp932": _everyday("cp932", {0x81, 0x82, 0x83, *range(0x88, 0x99)}, 0x40),
    "cp949": _everyday("cp949", {0xA1, 0xA3, *range(0xB0, 0xC9)}),
    "gbk": _everyday("gbk", {0xA1, 0xA3, 0xA6, *range(0xB0, 0xD8)}),
    "cp1251": _share(_CYRILLIC_WORD),
}


def guess(head: bytes) -> str | None:
    """For bytes that are not valid UTF-8. None if they look like mere damage to it."""
    foreign = [line for line in head.splitlines()[: 50 * LINES] if not line.isascii()]
    sample = b"\n".join(foreign[:LINES])
    own = locale.getencoding().lower().replace("cp936", "gbk")
    if own.startswith("cp") and own not in _PAGES:
        return own  # on Windows, this is what an editor means by "ANSI"
    shares = {}
    for page in sorted(_PAGES, key=lambda page: page != own):
        try:
            shares[page] = _PAGES[page](sample.decode(page)) if sample else 0.0
        except UnicodeError:
            continue
    best = max(shares, key=lambda page: min(shares[page], SURE), default=None)
    as_utf8 = _FOREIGN.findall(sample.decode(errors="replace"))
    damaged = 3 * as_utf8.count("\ufffd") < len(as_utf8)
    return best if best and shares[best] > 0.5 and not damaged else None
