"""The formats that describe channels. Only those listed here reach ObsPy, which would also load pickles."""

import io
import re
import threading
import warnings
from typing import Any

from ..text import as_xml, decoded
from . import fdsn_text, pole_zeros
from .channel_lists import inventory_of
from .salvaging import Remark, Salvage

NAMES = {
    "STATIONXML": "StationXML",
    "SCML": "SeisComP XML",
    "XSEED": "XML-SEED",
    "SEED": "dataless SEED",
    "RESP": "RESP",
    "SACPZ": "SAC pole-zero text",
    "STATIONTXT": "FDSN station text",
}
"""By ObsPy's name for each."""
SEED_VOLUME = re.compile(rb"\d{6}V[ *]")
HEAD_BYTES = 65536

obspy_lock = threading.RLock()
"""Held while ObsPy's warnings are caught or evalresp runs, since both keep their state in globals."""

_XML_OPENINGS = {
    "STATIONXML": re.compile(r"<(\w+:)?FDSNStationXML\b"),
    "SCML": re.compile(r"(?s)\A(?=.*<(\w+:)?seiscomp\b).*<(\w+:)?Inventory\b"),  # or it may hold events
    "XSEED": re.compile(r"<xseed\b"),
}
_RESP_STATION = re.compile(r"^B050F03 +Station: *(\S*)", re.IGNORECASE | re.MULTILINE)
_FDSN_HEADER = re.compile(r"^ *# *network *\| *station *\|.*\| *endtime[ |]*$", re.IGNORECASE | re.MULTILINE)
_YEAR_LAST = re.compile(r"\| *\d\d?([/.-])\d\d?\1\d")  # ObsPy might take its day for a year
_DROPPED_CHANNEL = "does not have a complete set of coordinates"


def kind_of(content: bytes) -> str:
    """A key of `NAMES`, or nothing. The start of a file is enough."""
    if SEED_VOLUME.match(content):
        return "SEED"
    text = decoded(content[:HEAD_BYTES]).strip()
    if text.startswith("<"):
        return next((kind for kind, opening in _XML_OPENINGS.items() if opening.search(text)), "")
    if _RESP_STATION.search(text):
        return "RESP"
    if len({keyword[1].upper() for keyword in pole_zeros.KEYWORD.finditer(text)}) > 1:
        return "SACPZ"
    if _FDSN_HEADER.search(text) or fdsn_text.may_list_channels(text):
        return "STATIONTXT"
    return ""


def parsed(content: bytes, kind: str, file_name: str, remarks: list[Remark]) -> Any:
    """As an ObsPy inventory. What was mended or passed over goes into `remarks`. Errors are of many kinds."""
    if kind == "SEED":
        return _seed(content, remarks)
    text = decoded(content).strip()
    if kind == "RESP":
        return _resp(text, remarks)
    if kind == "SACPZ":
        return inventory_of(pole_zeros.channels_in(text, file_name), remarks)
    if kind == "STATIONTXT":
        return _fdsn_text(content, text, remarks)
    return _xml(as_xml(text), kind, remarks)


def in_brief(message: object) -> str:
    """One of ObsPy's errors or warnings, short enough to quote."""
    text = " ".join(str(message).split()).removesuffix(".") or type(message).__name__
    return text if len(text) <= 200 else f"{text[:200]}…"


def _read(content: bytes, kind: str) -> tuple[Any, list[Remark]]:
    import obspy

    with obspy_lock, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)  # the others are about ObsPy's code, not the file
        # The format is named and the bytes handed over, so ObsPy neither guesses, globs nor downloads.
        inventory = obspy.read_inventory(io.BytesIO(content), format=kind)
    return inventory, [Remark("", f"ObsPy says: {in_brief(one.message)}") for one in caught]


def _fault(content: bytes, kind: str) -> str:
    try:
        _read(content, kind)
    except Exception as error:  # ObsPy's parsers raise many kinds
        return in_brief(error)
    return ""


def _xml(content: bytes, kind: str, remarks: list[Remark]) -> Any:
    try:
        inventory, said = _read(content, kind)
    except Exception:
        inventory, said = None, []
    if inventory is None or any(_DROPPED_CHANNEL in remark.text for remark in said):
        salvage = Salvage(content, lambda document: _fault(document, kind))
        inventory, said = _read(salvage.document(), kind)
        remarks += salvage.remarks
    remarks += said
    return inventory


def _seed(content: bytes, remarks: list[Remark]) -> Any:
    from obspy.io.xseed import Parser

    try:
        inventory, said = _read(content, "SEED")
    except Exception:
        with obspy_lock, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they come again when the XML is read
            as_xseed: Any = Parser(io.BytesIO(content)).get_xseed()
        return _xml(as_xseed, "XSEED", remarks)
    remarks += said
    return inventory


def _resp(text: str, remarks: list[Remark]) -> Any:
    """Epoch by epoch, so that one that is damaged costs only itself."""
    import obspy

    inventory, faults = obspy.Inventory(), []
    starts = list(_RESP_STATION.finditer(text))
    for start, stop in zip(starts, [*(one.start() for one in starts[1:]), len(text)], strict=True):
        try:
            epoch, said = _read(text[start.start() : stop].encode(), "RESP")
        except Exception as error:
            faults.append(error)
            remarks.append(Remark(start[1], f"A response of {start[1]} cannot be read ({in_brief(error)})"))
        else:
            inventory.networks += epoch.networks
            remarks += [remark._replace(station=start[1]) for remark in said]
    if len(faults) == len(starts):
        raise faults[0]
    return inventory


def _fdsn_text(content: bytes, text: str, remarks: list[Remark]) -> Any:
    if _YEAR_LAST.search(text) and (channels := fdsn_text.channels_in(content, remarks)):
        return inventory_of(channels, remarks)
    header = _FDSN_HEADER.search(text)
    lines = text[header.start() if header else 0 :].split("\n")
    stripped = ("|".join(cell.strip() for cell in line.split("|")) for line in lines)
    try:
        inventory, said = _read(
            "\n".join(line for line in stripped if line.strip("|")).encode(), "STATIONTXT"
        )
    except Exception:
        if channels := fdsn_text.channels_in(content, remarks):
            return inventory_of(channels, remarks)
        raise
    remarks += said
    return inventory
