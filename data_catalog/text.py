"""Text as editors and spreadsheets save it."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans({"\ufeff": "", "\u200b": "", "\u00a0": " ", "\u202f": " ", "−": "-", "–": "-"})
_PLAIN |= {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}  # full-width letters and digits
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)}


def decoded(content: bytes) -> str:
    """Codes and numbers are ASCII, so taking any legacy code page for Windows-1252 spoils only prose."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:200]
    if not encoding and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            text = content.decode(encoding, errors="replace")
        else:  # byte by byte, since a line in a code page may have been added to UTF-8
            text = content.decode(errors="surrogateescape").translate(_WINDOWS)
    return plain(text).rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def as_xml(text: str) -> bytes:
    """As UTF-8, whatever its declaration said."""
    if "<!DOCTYPE" in text:  # whose entities could name other files
        raise ValueError("it has a DOCTYPE")
    return re.sub(r"\A<\?xml[^>]*>", "", text.strip()).encode()


def plain(text: str) -> str:
    """Without the invisible characters and typographic signs that come with pasting."""
    return text if text.isascii() else text.translate(_PLAIN)
