"""Guesses the code page of text that is not Unicode. Statistics need more text than a short list has."""

import codecs
import locale
import os
import re
from collections import Counter
from contextlib import suppress

CODE_PAGES = {
    "cp1252": "Western (Windows)", "cp1250": "Central European", "cp1254": "Turkish", "cp932": "Japanese",
    "mac_roman": "Western (Mac)", "cp850": "Western (DOS)", "cp1251": "Cyrillic",
    "gb18030": "Chinese (simplified)", "cp949": "Korean", "cp950": "Chinese (traditional)",
    "cp1253": "Greek", "cp1255": "Hebrew", "cp1256": "Arabic", "cp1257": "Baltic",
}  # fmt: skip
"""Each with its title. Of two that read a text equally well, the earlier is taken."""
_LANGUAGES = {
    "cp1250": "cs|sk|hu|pl|sl|hr|ro|sq|bs", "cp1251": "ru|uk|bg|be|mk|sr", "cp1253": "el", "cp1254": "tr|az",
    "cp1255": "he", "cp1256": "ar|fa|ur", "cp1257": "lt|lv|et", "cp932": "ja", "cp949": "ko",
    "cp950": "zh_(TW|HK|MO)", "gb18030": "zh",
}  # fmt: skip
_WESTERN = ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "æøåé", "åäöé", "éëïö")
_ALPHABETS = {
    **dict.fromkeys(("cp1252", "mac_roman", "cp850"), _WESTERN),
    "cp1250": ("áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ąćęłńóśźż", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "õäöüšž"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюя", "абвгдеєжзиіїйклмнопрстуфхцчшщьюя"),
    "cp1253": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊ",),
    "cp1255": ("".join(map(chr, range(0x5D0, 0x5EB))),),
    "cp1256": ("".join(map(chr, range(0x621, 0x64B))) + "پچژگک",),
}
"""The letters beyond ASCII of each language that a code page serves."""
_COMMON = {
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "gb18030": rb"[\xa1\xa3\xa6\xb0-\xd7][\xa1-\xfe]",
    "cp949": rb"[\xa1\xa3\xa5\xb0-\xc8][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa3-\xc6].",
}
"""The standards put the characters of everyday use in these rows."""
_SIGNS = frozenset("°µ±×·²³€£§®©™–—’‘“”„«»…\xa0Øº")
_UNLIKELY = re.compile(
    r"õ(?!e)|[ìòù]\w|\bè\w|\w\wè\b(?<![fl]è)|è[^aeiouy\W]{2}(?<![bcdgtv][lr])(?<!ch)|\wø[eíìá]|[êû]\b|ê[^mtnlcv]"
    r"|(?<![vbtmrs])ý(?!ch|m|\b)|ς\w|[ךםןףץ]\w|\b[ъыь]|[a-z][\u0370-\u06ff]|[\u0370-\u06ff][a-z]"
    r"|[^\W\d_][^\w\x00-\x7f’–—\xa0·][^\W\d_]|[à-ÿ]{4}|ý\w*ý|č[cglmrtv]es?\b|ăo"
    r"|[\u0370-\u06ff][§®©±²³·]|[§®©±²³·][\u0370-\u06ff]"
)
"""Places where the languages that have a letter do not put it."""
_LONGEST_WORD, _MOST_WORDS = 200, 300
_ENOUGH_FOR_STATISTICS = 60


def own_code_page() -> str | None:
    """The one in which this machine's programs save text, or would on Windows."""
    with suppress(LookupError):
        name = codecs.lookup(locale.getencoding()).name
        if (name := {"gbk": "gb18030", "gb2312": "gb18030"}.get(name, name)) in CODE_PAGES:
            return name
    language = os.environ.get("LC_ALL") or os.environ.get("LC_CTYPE") or os.environ.get("LANG") or ""
    return next((name for name, codes in _LANGUAGES.items() if re.match(rf"({codes})(\b|_)", language)), None)


def readings_of(content: bytes) -> dict[str, str]:
    """The code pages that can read the bytes, the likeliest first, each with its reading of the words beyond ASCII."""
    runs = (run for run in re.split(rb"[\x00-\x3f]+", content) if not run.isascii() and len(run) <= _LONGEST_WORD)
    words, own = b" ".join(list(dict.fromkeys(runs))[:_MOST_WORDS]), own_code_page()
    texts = {}
    for name in sorted(CODE_PAGES, key=lambda name: name != own):
        with suppress(UnicodeDecodeError):
            texts[name] = words.decode(name)
    scores = {name: round(_plausibility(text, name), 6) for name, text in texts.items()}
    ranked = sorted(texts, key=lambda name: -scores[name])
    tied = [name for name in ranked if scores[name] == scores[ranked[0]]]
    if len(tied) > 1 and own not in tied and len(re.findall(rb"[\x80-\xff]{4}", words)) * 4 > _ENOUGH_FOR_STATISTICS:
        from charset_normalizer import from_bytes

        if best := from_bytes(words, cp_isolation=tied).best():
            ranked.sort(key=lambda name: name != best.encoding)
    return {name: texts[name] for name in ranked}


def _plausibility(text: str, name: str) -> float:
    """Up to 1, for text whose every letter is usual in one language, and stands where it may."""
    letters = [each for each in text if not each.isascii()]
    if not letters:
        return 0
    if name in _COMMON:
        common = sum(bool(re.fullmatch(_COMMON[name], each.encode(name, "replace"), re.DOTALL)) for each in letters)
        odd = sum(map(_is_rare_syllable, letters)) + len(re.findall(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", text))
        narrow_kana = len(re.findall("[ｦ-ﾟ]", text))
        score = (common - odd / 2 + 0.7 * narrow_kana) / len(letters)
        if name in ("gb18030", "cp950") and all(each.encode(name)[0] <= 0xC8 for each in letters):
            # Korean fills these rows alone, and Chinese that runs on soon leaves them.
            score -= min(0.3, 0.04 * max(0, len(set(letters)) - 3))
        return score

    def in_one_language(part: str) -> int:
        counts = Counter(each for each in part if not each.isascii())
        return max(
            sum(count for each, count in counts.items() if each in _SIGNS or each in known or each.lower() in known)
            for known in _ALPHABETS[name]
        )

    shape = "".join("A" if each.isupper() else "a" if each.islower() and each != "µ" else " " for each in text)
    inside_words = (found.start() for found in re.finditer("(?<=a)A|(?<=A)A(?=a)", shape))
    odd_capitals = sum(not text[place - 1 : place + 1].isascii() for place in inside_words)
    # A list may mix languages, but a word does not.
    usual = 0.8 * sum(map(in_one_language, text.split(" "))) + 0.2 * in_one_language(text)
    return (usual - odd_capitals - len(_UNLIKELY.findall(text.lower())) / 2) / len(letters)


def _is_rare_syllable(letter: str) -> bool:
    """Korean seldom begins a syllable with a doubled consonant, or closes one after a glide, or with most endings."""
    first, rest = divmod(ord(letter) - 0xAC00, 21 * 28)
    vowel, last = divmod(rest, 28)
    is_glide = last > 0 and vowel in (2, 3, 7, 10, 12, 15, 16, 17, 19)
    return 0 <= first < 19 and (first in (1, 4, 8, 10, 13) or is_glide or last not in (0, 1, 4, 8, 16, 17, 19, 21))
