"""Mends a race in Panel 1.9 that leaves a page one update behind.

Panel queues messages while a websocket is busy. One that joins the queue while the others are being written
stays there, because the writer then lifts the flag without which the next writer does nothing.
Later releases have their own cure, and are left alone.
"""

from typing import Any

from panel.io import document

_panel: Any = document
_write_queue: Any = getattr(_panel, "_dispatch_msgs", None)


async def _write_until_empty(doc: Any) -> None:
    await _write_queue(doc)
    while doc in _panel._WRITE_MSGS and doc not in _panel._WRITE_BLOCK:
        _panel._WRITE_BLOCK[doc] = True
        await _write_queue(doc)


def deliver_every_message() -> None:
    if _write_queue and hasattr(_panel, "_WRITE_MSGS") and hasattr(_panel, "_WRITE_BLOCK"):
        _panel._dispatch_msgs = _write_until_empty
