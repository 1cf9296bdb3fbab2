"""Many visitors on one server process, on loopback.

Each visitor speaks Bokeh's protocol over a real websocket, as a browser does, but draws nothing: twenty
browsers on the same cores would measure themselves. No two moves share a velocity, so the cache saves none.
"""

import asyncio
import json
import re
import statistics
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import psutil
from report import heading, served, verdict
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

from noisescope.analysis import migrate
from noisescope.data_catalog import open_dataset

VISITORS, EVERY, MOVES = 20, 2.0, 30
BANDS = [(0.06, 0.1), (0.05, 0.09), (0.07, 0.11), (0.06, 0.12)]
SESSION_ENDS_WITHIN = 15  # s
_FIRST = 40  # visitors who fill the cache and the allocator's pools


def objects_in(node: Any) -> Iterator[dict]:
    if isinstance(node, dict):
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from objects_in(child)


class Visitor:
    def __init__(self, band: tuple[float, float]) -> None:
        self.band, self.seconds, self.maps = band, [], {}

    async def arrive(self, site: str) -> "Visitor":
        link = "{}?band={},{}".format(site, *self.band)
        page = await AsyncHTTPClient().fetch(link, request_timeout=120)
        token = re.search(r'"token":"([^"]+)"', page.body.decode())[1]
        self.socket = await websocket_connect(
            f"ws{site.removeprefix('http')}ws", subprotocols=["bokeh", token], max_message_size=2**28
        )
        self.socket.protocol.set_nodelay(True)  # as browsers do
        await self.receive()
        await self.send("PULL-DOC-REQ", {})
        while "doc" not in (content := (await self.receive())[0]):
            pass
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        await self.patch(kind="MessageSent", msg_type="bokeh_event", msg_data=ready)
        said = ""
        while not re.search(r"for ([\d.]+) km/s.*The best velocity is \1 km/s", said):
            self.note_models(content)
            said = json.dumps(content := (await self.receive())[0])
        self.note_models(content)
        return self

    def note_models(self, content: dict) -> None:
        for one in objects_in(content):
            if one.get("attributes", {}).get("name") == "map.amplitude":
                self.source = one["id"]
            if "control-velocity" in one.get("css_classes", ()):
                self.slider = one["data"]["id"]

    async def move(self, velocity: float) -> None:
        """Until the answer for this velocity has arrived, which comes in one message with its map."""
        start, answered = time.perf_counter(), False
        await self.patch(kind="ModelChanged", model={"id": self.slider}, attr="value", new=velocity)
        while not answered:
            content, buffers = await self.receive()
            for event in content.get("events", ()):
                if named := re.search(r"for ([\d.]+) km/s", json.dumps(event)):
                    assert float(named[1]) == velocity, f"asked for {velocity}, and was told of {named[1]}"
                    answered = True
                if event.get("model", {}).get("id") == self.source:
                    image = next(one for one in objects_in(event) if one.get("type") == "ndarray")
                    self.maps[velocity] = np.frombuffer(buffers[image["array"]["data"]["id"]], np.float32)
        self.seconds.append(time.perf_counter() - start)

    async def slide(self, velocities: np.ndarray, wait: float, every: float) -> None:
        start = time.perf_counter() + wait
        for count, velocity in enumerate(velocities.tolist()):
            await asyncio.sleep(start + count * every - time.perf_counter())
            await self.move(velocity)

    async def patch(self, **event: Any) -> None:
        await self.send("PATCH-DOC", {"events": [event]})

    async def send(self, kind: str, content: dict) -> None:
        for part in ({"msgid": str(time.perf_counter_ns()), "msgtype": kind}, {}, content):
            await self.socket.write_message(json.dumps(part))

    async def receive(self) -> tuple[dict, dict[str, bytes]]:
        async def part() -> Any:
            return await asyncio.wait_for(self.socket.read_message(), 120)

        header, _, content = [json.loads(await part()) for _ in range(3)]
        assert header["msgtype"] != "ERROR" and "alert" not in str(content.get("events", "")), content
        return content, {
            json.loads(await part())["id"]: await part() for _ in range(header.get("num_buffers", 0))
        }


async def arrivals(site: str) -> list[Visitor]:
    return await asyncio.gather(*(Visitor(BANDS[n % len(BANDS)]).arrive(site) for n in range(VISITORS)))


def crossed(visitors: list[Visitor]) -> int:
    """The maps that differ from the library's for that visitor's band and velocity."""
    data = open_dataset("italy-source")
    return sum(
        not np.allclose(received, migrate(data, velocity, band=visitor.band).values.ravel(), atol=1e-5)
        for visitor in visitors
        for velocity, received in visitor.maps.items()
    )


async def sliding(site: str) -> bool:
    heading(f"{VISITORS} visitors, each moving the velocity every {EVERY:g} s for {EVERY * MOVES:g} s")
    random = np.random.default_rng(1)
    velocities = random.permutation(np.arange(1601, 3999, 2) / 1000)[: (VISITORS + 1) * MOVES].reshape(
        -1, MOVES
    )
    lone = await Visitor(BANDS[0]).arrive(site)
    await lone.slide(velocities[-1], 2, EVERY / 4)
    lone.socket.close()
    start = time.perf_counter()
    crowd = await arrivals(site)
    print(f"  all arrive at once, and the last has its answer after {time.perf_counter() - start:.1f} s")
    waits = 2 + random.uniform(0, EVERY, VISITORS)
    await asyncio.gather(*map(Visitor.slide, crowd, velocities, waits, [EVERY] * VISITORS))
    for visitor in crowd:
        visitor.socket.close()
    alone, times = statistics.median(lone.seconds), [time for visitor in crowd for time in visitor.seconds]
    middle, slow = np.percentile(times, [50, 95])
    wrong = crossed(crowd) + len(times) - sum(len(visitor.maps) for visitor in crowd)
    print(f"  alone, median {1000 * alone:.0f} ms")
    print(f"  together, median {1000 * middle:.0f} ms and 95th percentile {1000 * slow:.0f} ms")
    print(f"  {wrong} of {len(times)} maps are missing or differ from the library's")
    return verdict(
        "95th percentile over the lone median", slow / alone, slow <= 4 * alone and not wrong, "4 or less"
    )


async def memory(site: str, server: psutil.Process) -> bool:
    heading("The server's memory as visitors come, move the slider, and go")
    sizes = {}
    for gone in range(VISITORS, _FIRST + 201, VISITORS):
        crowd = await arrivals(site)
        await asyncio.gather(*(visitor.move((2501 + 10 * n) / 1000) for n, visitor in enumerate(crowd)))
        for visitor in crowd:
            visitor.socket.close()
        if gone % 100 == _FIRST:
            await asyncio.sleep(SESSION_ENDS_WITHIN)
            sizes[gone] = server.memory_info().rss / 1e6
            print(f"  after {gone} visitors: {sizes[gone]:.0f} MB")
    ratio = sizes[_FIRST + 200] / sizes[_FIRST]
    return verdict(f"after 200 more, over after the first {_FIRST}", ratio, ratio <= 1.1, "1.1 or less")


async def main() -> bool:
    AsyncHTTPClient.configure(None, max_clients=VISITORS)
    with served("-m", "noisescope", "serve", "--port", "0", "--no-browser") as (site, pid):
        return all([await sliding(site), await memory(site, psutil.Process(pid))])


if __name__ == "__main__":
    sys.exit(not asyncio.run(main()))
