"""Guesses a file's code page, from how plausible its words are when decoded with each.

A table holds a few names among many digits, which is too little for a statistical detector. So each
word gets a cost, roughly minus the logarithm of its chance in each language of a code page.
"""

import math
import re
import unicodedata
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

_SAMPLE_BYTES = 2**20
_SAMPLE_WORDS = 120
_WORD = re.compile(rb"[A-Za-z\x80-\xff][@-~\x80-\xff]*")
_MISFIT = 14.0
# A reading that costs this little more than the best one may well be the right one.
_CLOSE = 1.5

# Whatever its language, a word like this may be meant as the commonest code page has it.
_WESTERN_WORD = re.compile("(?!.*[^ -~]{3})[ -~À-ÏÑ-ÖØ-Üß-ïñ-öø-ü]+")

_VOWELS = "aeiouyæøœı"
_APOSTROPHE = re.compile(r"(?i)(?:^[ldo]|ll|nt)’[^\W\d]|[^\W\d]’s?$")
_SIGNS = "\xa0€£°²µ®™©×·–—‘’“”„«»…º§№¿¡"
_ODD_SPELLING = re.compile(
    r"[çñğ]$|^[ßğńňąęųõûůýěđð]|ç[^aouãõ]|[ãõ][^oes]|[âêîôû]$|ñ[^aeiouáéíóú]|[^aeiouäöü]ß"
    r"|[śźćń][aeiouyąęó]|[òìù].|à..|è[aiou]|[^aeiouéè][ëï]|œ[^iu]|â[ijdv]|ð[^aeiour]|ç[ao][uy]"
)
_ODD_IN_TURKISH = re.compile("^ğ|[^aeıioöuü]ğ|[wxq]")
_ODD_IN_BALTIC = re.compile("[wxq]|[ąęįų].")
_ODD_IN_SCRIPT = re.compile(
    r"[ךםןףץςة]\w|\w[כמנצσ]\b|\b[ыьъ]|[аеиоуыэюя][ыьъ]|[бвгджзклмнпрстфхцчшщ]{5}"
)
# Doubled first consonants, and last consonants other than ㄱ ㄴ ㄹ ㅁ ㅂ ㅇ.
_RARE_IN_KOREAN = re.compile("[\u1101\u1104\u1108\u110a\u110d]|(?![ᆨᆫᆯᆷᆸᆼ])[\u11a8-\u11c2]")

Language = Callable[[str], float]


class CodePageGuess(NamedTuple):
    """A possible code page, and a `word` that shows how it differs from the other candidates."""

    encoding: str
    word: str


def _is_vowel(letter: str) -> bool:
    return bool(letter) and unicodedata.normalize("NFD", letter.lower())[0] in _VOWELS


def _sign_cost(word: str, at: int) -> float:
    before, after = word[:at][-1:], word[at + 1 : at + 2]
    if word[at] not in _SIGNS:
        return _MISFIT
    if word[at] == "’" and _APOSTROPHE.search(word):
        return 2
    if before.isalpha() and after.islower():
        return 6 if word[at] in "\xa0’·" else _MISFIT
    return 2.5 if len(word) == 1 or word[at] == "\xa0" else 4.5


def _case_cost(word: str, at: int) -> float:
    before, letter, after = word[:at][-1:], word[at], word[at + 1 : at + 2]
    if letter.isupper():
        return 8 * (before.islower() or (before.isupper() and after.islower()))
    capitals_follow = after.isupper() and letter != "ß" and not word[at + 2 : at + 3].islower()
    return 6 if capitals_follow else 1.5 * (at == 0)


def _latin(accents: str, rarity: float, odd: re.Pattern[str], word: str) -> float:
    """A word's cost in a language with these `accents`, the most frequent first."""
    lower = word.replace("İ", "i").lower()
    cost = rarity + 3 * sum(not found.isascii() for found in odd.findall(lower))
    for at, letter in enumerate(word):
        if letter.isascii():
            continue
        if not letter.isalpha() or letter in _SIGNS:
            cost += _sign_cost(word, at)
            continue
        rank = max(accents.find(letter), accents.find(letter.lower()))
        cost += _MISFIT if rank < 0 else 2 + 0.25 * rank + _case_cost(word, at)
        around = [other for other in (word[:at][-1:], word[at + 1 : at + 2]) if other.isalpha()]
        vowels = sum(map(_is_vowel, around))
        cost += 1.2 * vowels if _is_vowel(letter) else 2.5 * (not vowels)
        cost += sum(not other.isascii() for other in around)
    return cost


def _script(letters: str, word: str) -> float:
    """A word's cost in an alphabet other than Latin, with its `letters` by frequency."""
    cost = 5.0 * len(_ODD_IN_SCRIPT.findall(word.lower()))
    for at, letter in enumerate(word):
        if letter.isascii():
            cost += 4 * letter.isalpha()
        elif (rank := letters.find(letter.lower())) >= 0:
            cased = letter.lower() != letter.upper()
            cost += 2.1 + 0.085 * rank + (_case_cost(word, at) if cased else 0)
        else:
            cost += _sign_cost(word, at)
    return cost + 3 * (len(word) == 1) + 1.5 * (len(word) > 3 and word.isupper())


def _syllables(encoding: str, common: tuple[int, int], word: str) -> float:
    """A word's cost in Chinese, Japanese or Korean. Frequent characters have `common` codes."""
    cost = 0.0
    for letter in word:
        if letter.isascii():
            cost += 4 * letter.islower()
            continue
        code = int.from_bytes(letter.encode(encoding, "ignore"))
        if "가" <= letter <= "힣":
            rare = _RARE_IN_KOREAN.search(unicodedata.normalize("NFD", letter))
            cost += _MISFIT if code < common[0] or code % 256 < 0xA1 else 9.5 if rare else 5.6
        elif "ぁ" <= letter <= "ヿ" and encoding == "cp932":
            cost += 4.5
        elif letter in "（）、，　・":
            cost += 6
        else:
            cost += 6.9 if common[0] <= code <= common[1] else 2 * _MISFIT if code < 256 else 12
    return cost


def _languages(
    alphabets: str, rarity: float = 0, odd: re.Pattern[str] = _ODD_SPELLING
) -> list[Language]:
    return [partial(_latin, accents, rarity, odd) for accents in alphabets.split()]


_WESTERN = [
    *_languages("üäöß éèôâçêîëàïûùœ áíóéñúü ãáéçíóêâúôõà àìòùèé åøæé äöåé"),
    *_languages("èàíóçòéïúü ëéï", 0.5),
    *_languages("áðíóæúöþéý äõüöšž", 2.5),
]
_CENTRAL = [
    *_languages("łóśąężńćź íáěčřžýšéůňúťďó áíčýšžéľúťňôäóďĺŕ áéóöőüíúű ăşţâî čšžćđ"),
    *_languages("üäöß", 1),
]
_RUSSIAN = "оаеинрсктлвмдпубягыьзчйхшжцюфэщёъ"
_UKRAINIAN = "аониівркетслудмпьязбгчйхцжшюїєфщґ"
_CYRILLIC: list[Language] = [partial(_script, _RUSSIAN), partial(_script, _UKRAINIAN)]

# For each code page, how unusual it is, and its languages.
_CODE_PAGES: dict[str, tuple[float, list[Language]]] = {
    "cp1252": (0, _WESTERN),
    "cp1250": (1.6, _CENTRAL),
    "cp1254": (1.8, _languages("ıüşçğöİâîû", 0, _ODD_IN_TURKISH)),
    "cp1257": (2.2, _languages("ėšžūčųąįę āēīšūņļžķčģ äõüöšž", 0, _ODD_IN_BALTIC)),
    "mac_roman": (2.5, _WESTERN),
    "cp850": (2.5, _WESTERN),
    "cp852": (3.5, _CENTRAL),
    "cp1251": (1, _CYRILLIC),
    "cp866": (3, _CYRILLIC),
    "koi8_r": (4, _CYRILLIC),
    "cp1253": (2, [partial(_script, "αοινρτεκςλίσμηάπυόδέγήωθχύβφώξζψϊΐϋ")]),
    "cp1255": (2, [partial(_script, "יוהלארמבנתשעדקםחסןפכגטצזךףץ")]),
    "cp1256": (2, [partial(_script, "اليمونربةتدسعكقفجهحشطصأغخزضإىثذئءظآؤ")]),
    "cp874": (3, [partial(_script, "านรกเมงอยีัิ่ลวส้ดทตบคปุหแพชะขจูไ์ใโศ็ืำธณซษฐผถภึญฟฉฮฝฎฏ๊๋ฤฬฑฒฆฌฯๆ")]),
    "cp949": (1.5, [partial(_syllables, "cp949", (0xB0A1, 0xC8FE))]),
    "gbk": (1, [partial(_syllables, "gb2312", (0xB0A1, 0xD7F9))]),
    "cp950": (2, [partial(_syllables, "cp950", (0xA440, 0xC67E))]),
    "cp932": (1.5, [partial(_syllables, "cp932", (0x889F, 0x9872))]),
}  # fmt: skip


def accented_words(raw: bytes) -> list[bytes]:
    first = re.search(rb"[\x80-\xff]", raw)
    start = max(first.start() - 40, 0) if first else 0
    words = _WORD.findall(raw[start : start + _SAMPLE_BYTES])
    return list(dict.fromkeys(word[:60] for word in words if not word.isascii()))[:_SAMPLE_WORDS]


def likely_code_pages(raw: bytes) -> list[CodePageGuess]:
    """The best code page, then those that come close and give other text. Empty if none fits."""
    words = accented_words(raw)
    texts = {page: [word.decode(page, "replace") for word in words] for page in _CODE_PAGES}
    costs = {page: _cost(page, texts[page]) for page in _CODE_PAGES}
    if b"\r" in raw[:_SAMPLE_BYTES] and b"\n" not in raw[:_SAMPLE_BYTES]:
        costs["mac_roman"] -= 2.4  # only old Macs end lines so
    best, *others = sorted(costs, key=costs.__getitem__)
    letters = sum(byte > 127 for word in words for byte in word)
    if not words or costs[best] > 4 + 8 * letters:
        return []
    close = {tuple(texts[best]): best}
    for page in others:
        usual = page == "cp1252" and all(map(_WESTERN_WORD.fullmatch, texts[page]))
        if usual or costs[page] - costs[best] < _CLOSE:
            close.setdefault(tuple(texts[page]), page)
    differing = (at for at, read in enumerate(zip(*close, strict=True)) if len(set(read)) > 1)
    at = next(differing, 0)
    return [CodePageGuess(page, read[at]) for read, page in close.items()]


def _cost(page: str, words: list[str]) -> float:
    """The words' cost in their best single language, with a penalty for each that is in another."""
    rarity, languages = _CODE_PAGES[page]
    switch = 0.5 if languages is _WESTERN else 2
    costs = [[language(word) for language in languages] for word in words]
    mixed = ([min(cost, min(row) + switch) for cost in row] for row in costs)
    return rarity + min(map(math.fsum, zip(*mixed, strict=True)), default=0)
