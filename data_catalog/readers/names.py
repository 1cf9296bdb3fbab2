"""Station names and components from header fields, with the path to fill the gaps."""

import functools
import re
from collections.abc import Iterator

from .dates import without_dates
from .records import Mention

_SEPARATORS = re.compile(r"[\s._:+-]+")
_FILLER = {
    "cor",
    "corr",
    "xcor",
    "xcorr",
    "ccf",
    "ncf",
    "egf",
    "stack",
    "stacked",
    "linear",
    "pws",
    "sac",
    "sym",
}
_COMPONENT = re.compile(r"[ZRTNEU]{2}")
_CHANNEL = re.compile(r"[LBHESDV][HNP]([ZRTNE])")


def pair_names(parts: tuple[str, ...], source_field: str, receiver_field: str) -> tuple[Mention, Mention]:
    """The source and the receiver. A station that neither its field nor the path names has no code."""
    source, receiver = _from_field(source_field), _from_field(receiver_field)
    both = _in_text(source_field, {receiver.code}) if receiver.code in source_field else []
    if len(both) == 2 and both[1].code == receiver.code:  # the field names the pair
        source, receiver = both[0], _merged(receiver, both[1])
    known = {source.code, receiver.code} - {""}
    for text in _path_parts(parts):
        found = _in_text(text, known)
        if len(found) == 2 and known <= {mention.code for mention in found}:
            if not all(
                field.code in ("", mention.code)
                for field, mention in zip((source, receiver), found, strict=True)
            ):
                found.reverse()
            return _merged(source, found[0]), _merged(receiver, found[1])
    found = {mention.code: mention for mention in _in_text(parts[-1], known)}
    return _merged(source, found.get(source.code, source)), _merged(
        receiver, found.get(receiver.code, receiver)
    )


def component(parts: tuple[str, ...], field: str, stations: tuple[Mention, ...], network: str) -> str:
    """Such as ZZ, or empty if nothing says. A single channel in the header, such as BHZ, counts least."""
    if _COMPONENT.fullmatch(field):
        return field
    # NZ, NN and TT are also networks.
    taken = {network} | {word for station in stations for word in (station.network, station.code)}
    words = [word for word in _SEPARATORS.split(parts[-1]) if word not in taken]
    for word in (field.upper(), *reversed(words), *parts[-2:-4:-1]):
        if _COMPONENT.fullmatch(word) and word not in taken:
            return word
    for text in (field.upper(), " ".join(words)):
        if len(channels := _CHANNEL.findall(text)) == 2:
            return "".join(channels)
    channel = _CHANNEL.fullmatch(field.upper())
    return channel[1] * 2 if channel else ""


def from_id(text: str) -> Mention:
    """NET.STA.LOC, NET.STA or a bare code."""
    parts = text.split(".", 2)
    return Mention(parts[1], parts[0], "".join(parts[2:]).strip("-")) if len(parts) > 1 else Mention(text)


@functools.lru_cache(maxsize=65536)
def _from_field(text: str) -> Mention:
    if ":" in text:  # both stations, cut off to fit the field
        return Mention()
    parts = re.split(r"[._]", text)
    if len(parts) > 1 and len(parts[0]) <= 2 and parts[1] and ("." in text or len(parts[0]) == 2):
        return Mention(parts[1], parts[0], parts[2].strip("-") if len(parts) > 2 else "")
    return Mention(text)


def _path_parts(parts: tuple[str, ...]) -> Iterator[str]:
    """Where producers put the two names: in the file's name, its folder's, or one in each."""
    yield parts[-1]
    above, parent, name = ("", "", "", *parts[1:])[-3:]
    yield from (parent, f"{parent} {name}", f"{above} {parent}")


def _in_text(text: str, known: set[str]) -> list[Mention]:
    words = [
        word
        for word in _SEPARATORS.split(without_dates(text))
        if word in known or (word and word.lower() not in _FILLER and not _CHANNEL.fullmatch(word))
    ]
    if len(words) > 2 and _COMPONENT.fullmatch(words[-1]) and words[-1] not in known:
        words.pop()
    if len(words) in (3, 5) and _COMPONENT.fullmatch(words[0]) and words[0] not in known:
        words.pop(0)
    # Two words are two stations, unless they look like NET.STA.
    if len(words) == 2 and (len(words[0]) > 2 or len(words[1]) <= 2 or words[0] in known):
        return [Mention(word) for word in words]
    found: list[Mention] = []
    network = ""
    for position, word in enumerate(words):
        short = len(word) <= 2 and word not in known and not network
        if short and word.isdigit() and found:
            found[-1] = found[-1]._replace(location=word)
        elif short and position + 1 < len(words):
            network = word
        else:
            found.append(Mention(word, network))
            network = ""
    return found


def _merged(field: Mention, in_path: Mention) -> Mention:
    return Mention(
        field.code or in_path.code, field.network or in_path.network, field.location or in_path.location
    )
