"""The Open tab's controls and work."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import panel as pn
import param
import xarray as xr

from ...analysis.checks import InputError, counted
from ...analysis.geometry import format_km
from ...analysis.threads import Progress, part_of
from ...data_catalog.entries import DOWNLOADS
from ...data_catalog.readers.assembly import Settings
from ...data_catalog.station_tables import TableRow
from ...data_catalog.storage import to_netcdf_bytes
from ...data_catalog.uploads import LIMITS, Outcome, Upload
from .. import controls
from ..banner import Banner, ProgressLine
from ..exports import Download, small_button
from ..jobs import Jobs, message_of
from ..layouts import SHRINKABLE, page_layout
from ..library import Library
from ..state import State
from .catalog import CatalogTable
from .drop import DropZone
from .preview import Scene, preview, scene_of, sign_check
from .wording import for_the_page

UPLOAD = "upload: "
"""Starts the name of a visitor's own dataset."""

_AUTOMATIC = "Automatic"


class Options(param.Parameterized):
    flip = param.Boolean(
        label="Flip the sign",
        doc="For files that put a wave from the source to the receiver at negative lag.",
    )
    zero_lag = param.Selector(
        objects=["as stated", "first", "middle"],
        label="Zero lag of SAC with b = 0",
        doc="The first sample for one-sided traces, or the middle one for centred traces.",
    )
    lag_correction = param.Boolean(
        default=True,
        label="Correct NoisePy's zero lag",
        doc="NoisePy stores zero lag one sample after the middle.",
    )
    component = param.Selector(
        objects=[None], label="Component", doc="Automatic is ZZ, or the only one in the files."
    )
    variant = param.Selector(
        objects=[None],
        label="Variant",
        doc="Which filter, stack method or copy. The report names the one read.",
    )

    def settings(self, table: list[TableRow]) -> Settings:
        values: Any = self.param.values()
        shared = {name: values[name] for name in ("flip", "lag_correction", "component", "variant")}
        return Settings(
            table, one_sided=self.zero_lag == "first", centered=self.zero_lag == "middle", **shared
        )


class OpenTab:
    """`use` is given a dataset's name, its state if that is new, and the tab to show, if any."""

    key = "open"
    title = "Open"

    def __init__(
        self,
        library: Library,
        titles: Mapping[str, str],
        use: Callable[[str, State | None, str | None], None],
    ) -> None:
        self._library, self._use = library, use
        self._upload: Upload | None = None
        self._table: list[TableRow] = []
        self._scene: Scene | None = None
        self._options = Options()
        self._banner, self._progress = Banner(xr.Dataset(), library.for_visitors), ProgressLine(self._cancel)
        self._jobs = Jobs(self._progress.show, self._fail, lambda: None)
        self._list = CatalogTable(titles, self._choose)
        self._main = pn.Column(self._list, sizing_mode="stretch_both", styles=SHRINKABLE)
        self._fields = pn.Column(sizing_mode="stretch_width")
        self._download = Download(self._progress, self._banner)
        self._save = small_button("netCDF", "Download the dataset as it was imported", self._download_import)
        self._switch = controls.toggle_group(
            "showing",
            "Show",
            "The datasets of this server, or your upload.",
            {"Catalog": False, "Your files": True},
        )
        self._switch.param.watch(lambda _: self._show(), "value")
        self._switch.visible = self._save.visible = False
        self._problem = ""
        zone = partial(DropZone, self._progress.show, self._fail)
        self._zones = [
            zone(
                self._unpack,
                heading="Drop files, a folder or a zip",
                hint="SAC, NoisePy, MSNoise, SeisMIC, yam, EGFAnalysis or a saved .nc. "
                f"At most {LIMITS}. Only you see them, until you leave.",
                many=True,
                css_classes=["drop-correlations"],
            ),
            zone(
                partial(self._unpack, is_table=True),
                heading="Add a station table",
                hint="For files without coordinates: StationXML, dataless SEED, FDSN text, xlsx or CSV.",
                css_classes=["drop-stations"],
            ),
        ]
        tools = [self._save, self._download, self._progress.layout]
        self.layout = page_layout(
            [*self._zones, self._switch, self._fields], self._banner.pane, tools, self._main
        )
        self._show()
        if pn.state.curdoc is not None and pn.state.curdoc.session_context:
            pn.state.curdoc.on_session_destroyed(lambda _: self._forget())

    def sleep(self) -> None:
        """The browser forgets the dropped files along with the tab."""
        if any(zone.busy for zone in self._zones):
            self._cancel("The upload")

    def _forget(self) -> None:
        """An upload's files are deleted once nothing refers to it."""
        self._upload = None
        for zone in self._zones:
            zone.cancel()

    def _download_import(self) -> None:
        if scene := self._scene:
            self._download.start("correlations.nc", lambda _: to_netcdf_bytes(scene.state.data))

    def _show(self) -> None:
        self._save.visible = bool(self._switch.value and self._scene)
        if not self._switch.value:
            catalog = self._library.catalog()
            self._list.fill(catalog)
            self._main.objects = [self._list]
            self._banner.show(
                f"Choose one of {counted(len(catalog), 'dataset')}, or drop your own correlations",
                "Each button opens the dataset in a view that it suits.",
            )
        elif self._scene:
            self._main.objects = [preview(self._scene)]
            self._banner.show(
                _in_words(self._scene.state.data),
                f"{sign_check(self._scene.traces)} Every tab can show this set.",
            )
        else:
            self._main.objects = []
            self._banner.show_error(self._problem)

    def _choose(self, name: str, tab: str) -> None:
        if name not in DOWNLOADS:
            self._use(name, None, tab)
            return

        def finish(_: object) -> None:
            self._show()
            self._use(name, None, tab)

        self._jobs.run("Downloading", partial(self._library.open, name), finish)

    def _unpack(self, upload: Upload, is_table: bool = False) -> None:
        def work(progress: Progress) -> list[TableRow] | None:
            upload.unpack(progress)
            return upload.table() if is_table or upload.may_be_table() else None

        self._jobs.run("Reading the table" if is_table else "Unpacking", work, partial(self._take, upload))

    def _take(self, upload: Upload, table: list[TableRow] | None) -> None:
        """New correlations start afresh, but for a table that was given ahead of the first."""
        if table is not None:
            self._table = table
        else:
            self._table = [] if self._upload else self._table
            self._upload, self._options = upload, Options()
            self._options.param.watch(lambda *_: self._read(), list(Options.param))
            self._fields.objects = []
        if self._upload:
            self._read()
        else:
            self._banner.show(
                f"The table lists {counted(len(self._table), 'station')}. Now drop the correlations."
            )

    def _read(self) -> None:
        upload, settings = self._upload, self._options.settings(self._table)
        assert upload

        def work(progress: Progress) -> tuple[Outcome, Scene | None]:
            outcome = upload.read(settings, part_of(progress, 0, 2))
            try:
                return outcome, None if outcome.data is None else scene_of(
                    outcome.data, part_of(progress, 1, 2)
                )
            except InputError as error:
                return outcome._replace(problem=str(error)), None

        self._banner.show("Working…")
        self._jobs.run("Reading", work, lambda result: self._finish(upload, *result))

    def _finish(self, upload: Upload, outcome: Outcome, scene: Scene | None) -> None:
        if upload is not self._upload:
            return
        self._scene, self._problem = scene, for_the_page(outcome.problem)
        if not self._fields.objects:
            self._fields.objects = self._controls(outcome)
        if scene:
            self._use(UPLOAD + upload.name[:40], scene.state, None)
        self._switch.visible = True
        if self._switch.value:
            self._show()
        else:
            self._switch.value = True

    def _controls(self, outcome: Outcome) -> list[Any]:
        """Only those that these files give a use to."""
        options, producers = self._options, {name.partition("/")[0] for name in outcome.variants}
        fields = [controls.switch(options, "flip")]
        if "sac" in producers:
            fields.append(controls.menu(options, "zero_lag"))
        if "noisepy" in producers:
            fields.append(controls.switch(options, "lag_correction"))
        for name, choices in (("component", outcome.components), ("variant", outcome.variants)):
            if len(choices) > 1:
                options.param[name].objects = [None, *choices]
                fields.append(controls.menu(options, name, none=_AUTOMATIC))
        return fields

    def _cancel(self, label: str) -> None:
        self._jobs.cancel()
        for zone in self._zones:
            zone.cancel()
        self._fail(InputError(f"{label} was cancelled."))

    def _fail(self, error: Exception) -> None:
        self._banner.show_error(message_of(error))


def _in_words(data: xr.Dataset) -> str:
    distance = data["distance"].values
    substacks = f", with {counted(data.sizes['time'], 'sub-stack')}" if "substack" in data else ""
    return (
        f"Imported {counted(data.sizes['pair'], 'pair')} among {counted(data.sizes['station'], 'station')}, "
        f"{format_km(distance.min())} to {format_km(distance.max())} km apart{substacks}"
    )
