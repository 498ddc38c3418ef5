"""From bytes to text: by the file's mark, by what it declares, or by the code page that spells its words best."""

from __future__ import annotations

import codecs
import re
from collections import Counter

from rmes_xl.errors import InputError, Message
from rmes_xl.reading.account import Account

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = ("cp1252", "cp850", "mac_roman")  # Excel's CSV, its MS-DOS CSV and its Macintosh CSV
_SAMPLE = 1_000_000
_DECLARED = re.compile(rb"""<(?:\?xml[^>]*encoding|meta[^>]*charset)\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_ACCENTED = "áéíóúñüãõçâêôà"  # Spanish and Portuguese
_TELLING = set(_ACCENTED + _ACCENTED.upper() + "¿°ºª")
_JOINERS = re.compile("[\xa0–—’´°ºª·×…]")
_WORD = re.compile(f"[¿¡«“‘•±µØ€]*([a-z{_ACCENTED}äöß]*)[»”²³®™½¼¾]*", re.IGNORECASE)
# What neither language writes: ç before e or a consonant, à inside a word, three accents in a row, or one alone.
_UNSPELLABLE = re.compile(f"ç(?![aouãõáóúâô]|$)|.à|[{_ACCENTED}]{{3}}|^[^a-zé]$")
_CAPITAL_INSIDE = re.compile(f"[a-z][{_ACCENTED.upper()}](?![a-z]{{3}})")


def decode(content: bytes, encoding: str | None, account: Account, declared: str | None = None) -> str:
    """`encoding` is the user's word; `declared` is that of the message that held the content."""
    encoding = encoding or _marked(content)
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding or _is_damaged_utf8(content):
            row = content[: getattr(error, "start", 0)].count(b"\n") + 1
            raise InputError("bad_encoding", value=encoding or "utf-8", row=str(row)) from None
        encoding = _declared(content, declared) or _guess(content, account)
        text = content.decode(encoding, "replace")
    account.facts.append(Message("read_encoding", value=encoding or "utf-8"))
    return text.lstrip("\ufeff").rstrip("\x1a\x00")


def _marked(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    head = content[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _is_damaged_utf8(content: bytes) -> bool:
    """More sound accents than broken ones. Other scripts need far more, since GBK often passes for them by chance."""
    mended = content[:_SAMPLE].decode("utf-8", "replace")
    broken = mended.count("\ufffd")
    sound = [c for c in mended if c > "\x7f" and c != "\ufffd"]
    return not broken or sum(c <= "\xff" for c in sound) > broken or len(sound) > 4 * broken


def _declared(content: bytes, name: str | None) -> str | None:
    """The encoding that a web page or an XML file names, if its bytes bear that out."""
    if found := _DECLARED.search(content[:4000]):
        name = found[1].decode()
    if name is None:
        return None
    try:
        name = codecs.lookup(name).name
        content.decode(name)
    except (UnicodeError, LookupError):
        return None
    if name.startswith("utf"):  # it would have been told by its bytes
        return None
    return "cp1252" if name == "iso8859-1" else name  # as browsers read it


def _guess(content: bytes, account: Account) -> str:
    """General detectors guess wildly on a few accents; the code page that yields Spanish or Portuguese does not."""
    words = Counter(word for word in re.findall(rb"[A-Za-z\x80-\xff]+", content[:_SAMPLE]) if not word.isascii())
    spelled = {name: [word.decode(name, "replace") for word in words] for name in _LEGACY}

    def accents(name: str) -> int:
        return sum(c in _TELLING for word in spelled[name] if _is_spellable(word) for c in word)

    best = max(_LEGACY, key=accents)
    strange = [word for word in spelled[best] if not _is_spellable(word)]
    if len(strange) > len(words) / 5:
        account.notes.append(Message("encoding_unknown", value=best, text=max(strange, key=len)[:30]))
    else:
        account.notes.append(Message("encoding_guessed", value=best))
    return best


def _is_spellable(text: str) -> bool:
    for piece in _JOINERS.split(text):
        word = _WORD.fullmatch(piece)
        if not word or _UNSPELLABLE.search(word[1].lower()) or _CAPITAL_INSIDE.search(word[1]):
            return False
    return True
