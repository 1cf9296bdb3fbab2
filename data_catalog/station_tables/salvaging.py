"""Getting what is sound out of an XML inventory that ObsPy refuses, or reads only in part."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

_STATIONS = ("station", "station_control_header")
_CHANNELS = ("channel", "stream")
_RESPONSES = ("response",)
_CODES = ("station_call_letters", "location_identifier", "channel_identifier")  # XML-SEED has no attributes
_MOST_TRIALS = 300


class Remark(NamedTuple):
    """Something that was amiss in a station file."""

    station: str
    """Its code, or empty if the remark is about the whole file."""
    text: str


class Salvage:
    """Mends values that are out of range, and then cuts out the smallest parts that still cannot be read.

    `fault_of` gives the reason why a document cannot be read, or nothing if it can.
    """

    def __init__(self, content: bytes, fault_of: Callable[[bytes], str]) -> None:
        self.remarks: list[Remark] = []
        self._root = ElementTree.fromstring(content)
        self._parents = {child: parent for parent in self._root.iter() for child in parent}
        self._fault_of = fault_of
        self._trials = 0

    def document(self) -> bytes:
        for element in list(self._root.iter()):
            self._mend(element)
        if self._fault():
            self._cut_out_faults()
        return self._text()

    def _text(self) -> bytes:
        return ElementTree.tostring(self._root)

    def _fault(self) -> str:
        self._trials += 1
        if self._trials > _MOST_TRIALS:
            raise ValueError("too many of its channels are faulty")
        return self._fault_of(self._text())

    def _mend(self, element: Element) -> None:
        fields = {_tag(child): child for child in element}
        azimuth, dip, latitude, longitude = (
            _number(fields.get(name)) for name in ("azimuth", "dip", "latitude", "longitude")
        )
        if abs(azimuth) > 720:
            element.remove(fields["azimuth"])
            self._remark(element, f"has the azimuth {azimuth:g}°, which was taken as unknown")
        elif azimuth < 0 or azimuth > 360:
            fields["azimuth"].text = repr(azimuth % 360)
            self._remark(element, f"has the azimuth {azimuth:g}°, which was read as {azimuth % 360:g}°")
        if abs(dip) > 90:
            element.remove(fields["dip"])
            self._remark(element, f"has the dip {dip:g}°, which was taken as unknown")
        if abs(latitude) > 90 or abs(longitude) > 360:
            for name in fields.keys() & {"latitude", "longitude"}:
                fields[name].text = "0"
            self._remark(element, f"is at latitude {latitude:g}, longitude {longitude:g}: no place on Earth")
        elif abs(longitude) > 180:
            fields["longitude"].text = repr(round((longitude + 180) % 360 - 180, 8))
        if element.tag.endswith("}Channel") and element.attrib:
            self._complete(element, fields)

    def _complete(self, channel: Element, fields: dict[str, Element]) -> None:
        """ObsPy drops a StationXML channel, with its dip and response, for want of even a depth."""
        of_station = {_tag(child): child for child in self._parents[channel]}
        for name in ("Latitude", "Longitude", "Elevation", "Depth"):
            field = fields.get(name.lower())
            if math.isnan(_number(field)):
                if field is None:
                    field = ElementTree.SubElement(channel, channel.tag.removesuffix("Channel") + name)
                inherited = _number(of_station.get(name.lower()))
                field.text = "0" if math.isnan(inherited) else repr(inherited)

    def _cut_out_faults(self) -> None:
        parts = [element for element in self._root.iter() if len(element)]
        levels = [
            [part for part in parts if _tag(part) in tags] for tags in (_STATIONS, _CHANNELS, _RESPONSES)
        ]
        for level in levels:
            self._detach(level)
        if fault := self._fault():
            raise ValueError(fault)
        for level in levels:
            self._admit(level)

    def _admit(self, elements: Sequence[Element]) -> None:
        """Put back all that can be read, halving the list to find those that cannot."""
        for element in elements:
            self._parents[element].append(element)
        if not elements or not (fault := self._fault()):
            return
        self._detach(elements)
        if len(elements) > 1:
            self._admit(elements[: len(elements) // 2])
            self._admit(elements[len(elements) // 2 :])
        elif _tag(elements[0]) in _RESPONSES:
            self._remark(elements[0], f"has a response that cannot be read ({fault})")
        else:
            self._remark(elements[0], f"cannot be read ({fault}), and was passed over")

    def _detach(self, elements: Sequence[Element]) -> None:
        for element in elements:
            self._parents[element].remove(element)

    def _remark(self, element: Element, text: str) -> None:
        codes, station = [], ""
        for one in self._lineage(element):
            own = [one.attrib[key] for key in ("locationCode", "code") if key in one.attrib]
            own += _codes(one).values()
            if own and _tag(one) in _STATIONS:
                station = own[0]
            codes = own + codes
        self.remarks.append(Remark(station, f"{'.'.join(codes) or 'A channel'} {text}"))

    def _lineage(self, element: Element | None) -> Iterator[Element]:
        while element is not None:
            yield element
            element = self._parents.get(element)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def _codes(element: Element) -> dict[str, str]:
    """Those of an XML-SEED station or channel."""
    header = element.find("station_identifier")
    fields = element if header is None else header
    if _tag(element) == "station_identifier":
        return {}  # its station has given them
    return {field.tag: field.text or "" for field in fields if field.tag in _CODES and not len(field)}


def _number(element: Element | None) -> float:
    try:
        return math.nan if element is None else float(element.text or "nan")
    except ValueError:
        return math.nan
