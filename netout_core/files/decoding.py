"""From a file's bytes to its text."""

import codecs
import json
import re
import unicodedata
from typing import NamedTuple

from charset_normalizer import from_bytes

from ..errors import ScenarioError, quoted

_SAMPLE_BYTES = 2**20
_SAMPLE_WORDS = 300
_WORD = re.compile(rb"[A-Za-z\x80-\xff][@-~\x80-\xff]*")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_ACCENT_IN_WORD = re.compile("[A-Za-z][À-ž]|[À-ž][a-z]")
_PUNCTUATION = re.compile("[\xa0€°²µ§®™©×·–—‘’‚“”„«»…º]|^[£¥¿¡]|[£¥]$")
_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def _latin(alphabets: str) -> list[str]:
    """Words that keep to one alphabet and to sane capitals, and are not all accents."""
    pairs = ((letters, letters.replace("ß", "").upper()) for letters in alphabets.split())
    return [
        rf"(?!.*[^ -~]{{4}})(?!.*[a-z{lower}](?![A-Z])[{upper}])[ -~{lower}{upper}]*"
        for lower, upper in pairs
    ]


# What words look like in the languages of each code page, the likeliest first. A table holds a
# few names among many digits: too little for a statistical detector, which is only asked last.
_CODE_PAGES = {
    "cp1252": _latin("äöüßé àâçèéêëîïôùûüœ áéíñóúü áàâãçéêíóôõú àèéìòù åæøäöé àçèéíïòóú šžäöõü"),
    "cp1250": _latin("ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž äöüßé"),
    "cp1254": _latin("âçğıİîöşûü"),
    "cp1251": [r"(?:[!-@\[-`№]|[А-ЯЁІЇЄ]?[а-яёіїє]++|[А-ЯЁІЇЄ]{1,3}+(?!\w)|[А-Я]{5,}+)*+"],
    "cp949": ["[ -~가-힣]*"],
    "gb2312": ["[ -~一-鿿]*"],
    "cp932": ["[ -~ぁ-ヿ一-鿿]*"],
}
# Doubled first consonants, and last consonants other than ㄱ ㄴ ㄹ ㅁ ㅂ ㅇ.
_RARE_IN_KOREAN = re.compile("[\u1101\u1104\u1108\u110a\u110d]|(?![ᆨᆫᆯᆷᆸᆼ])[\u11a8-\u11c2]")


class Decoded(NamedTuple):
    """`guess` names the encoding where the bytes did not settle it."""

    text: str
    guess: str | None = None


def decode(raw: bytes, encoding: str | None = None) -> str:
    return decode_or_guess(raw, encoding).text


def decode_or_guess(raw: bytes, encoding: str | None = None) -> Decoded:
    """Unicode is known by its bytes, so `encoding` only applies to files that are not."""
    text, guess = _as_unicode(raw), None
    if text is None and encoding:
        text = _as_told(raw, encoding)
    elif text is None:
        text, guess = _guessed(raw)
    start = text[:4096]
    if len(_BINARY.findall(start)) > 2 + len(start) // 20:
        raise ScenarioError("This is not a text file. Save it as UTF-8.")
    return Decoded(text.lstrip("\ufeff"), guess)


def _as_unicode(raw: bytes) -> str | None:
    encoding = json.detect_encoding(raw)
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        if encoding.startswith("utf-8"):
            return None
        message = f"This is not a text file, or it is damaged {encoding.upper()}. Save it as UTF-8."
        raise ScenarioError(message) from None


def _as_told(raw: bytes, encoding: str) -> str:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        message = f"Line {line:,} is not {encoding} text. Choose another encoding."
        raise ScenarioError(message) from None
    except (LookupError, ValueError):
        message = f"Unknown encoding {quoted(encoding)}. Use a name such as cp1252 or cp1250."
        raise ScenarioError(message) from None


def _guessed(raw: bytes) -> tuple[str, str]:
    sample = raw[:_SAMPLE_BYTES].decode("utf-8", "surrogateescape")
    stray = len(_STRAY_BYTE.findall(sample))
    sound = len(sample) - len(sample.encode("ascii", "ignore")) - stray
    accents = len(_ACCENT_IN_WORD.findall(sample))
    mostly_sound = 8 * accents >= stray > 0 or (sound >= stray > 0 and not _fitting_code_page(raw))
    if raw.startswith(codecs.BOM_UTF8) or mostly_sound:
        # UTF-8 to which another program added a line or a letter in its own code page.
        return raw.decode("utf-8", "surrogateescape").translate(_AS_WESTERN), "UTF-8 and cp1252"
    encoding = _fitting_code_page(raw) or _detected(raw)
    return raw.decode(encoding, "replace"), encoding


def _accented_words(raw: bytes) -> list[bytes]:
    first = re.search(rb"[\x80-\xff]", raw)
    start = max(first.start() - 40, 0) if first else 0
    words = _WORD.findall(raw[start : start + _SAMPLE_BYTES])
    return list(dict.fromkeys(word[:200] for word in words if not word.isascii()))[:_SAMPLE_WORDS]


def _fitting_code_page(raw: bytes) -> str | None:
    """The code page in which most words look right, if nearly all do."""
    words = _accented_words(raw)

    def fitting(encoding: str) -> tuple[int, int]:
        """How many words suit any of its languages, and how many the best one."""
        texts = [_PUNCTUATION.sub("-", word.decode(encoding, "replace")) for word in words]
        if encoding == "cp949" and not _sounds_korean("".join(texts)):
            return 0, 0
        suited = [
            {index for index, text in enumerate(texts) if re.fullmatch(language, text)}
            for language in _CODE_PAGES[encoding]
        ]
        return len(set[int]().union(*suited)), max(map(len, suited))

    scores = {encoding: fitting(encoding) for encoding in _CODE_PAGES}
    most = max(count for count, _ in scores.values())
    if most < 0.8 * len(words):
        return None
    # Western files mix languages freely, so that code page wins any tie on the first count.
    return "cp1252" if scores["cp1252"][0] == most else max(scores, key=scores.__getitem__)


def _sounds_korean(text: str) -> bool:
    """Chinese bytes are often valid Korean too, but then half of the syllables are rare ones."""
    rare = _RARE_IN_KOREAN.findall(unicodedata.normalize("NFD", text))
    return 5 * len(rare) <= len(text)


def _detected(raw: bytes) -> str:
    words = b" ".join(_accented_words(raw))
    best = from_bytes(words, cp_exclusion=["utf_16_le", "utf_16_be"]).best()
    return best.encoding if best else "cp1252"
