"""The step Beams: four slices through the beam, its waveform, and the table of arrivals."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from ....analysis import checks
from ....analysis.beams import slices
from ....analysis.beams.beamformer import Beam, Beamformer
from ....analysis.beams.summary import ArrivalsSummary
from ....analysis.beams.units import SlownessUnit
from ....analysis.geometry import heading
from ....analysis.rounding import significant
from ....analysis.threads import Progress
from ...layouts import beside, stacked
from ...plots.images import ImagePlot
from ...plots.live import ACCENT, BLUE, INK, LivePlot, joined, line, marks, words
from ...plots.tables import Table
from ..steps import Shown, Step
from .study import ROLES, SEARCH_CONTROLS, BeamStudy, beam_of, slider_values

_MOST_SAMPLES = 3000


@dataclass(frozen=True)
class SteeredBeam:
    """The beam that the sliders are on: its slices at one lag, and its waveform."""

    beam: Beam
    lag: float
    cuts: dict[str, tuple[slices.Cut, np.ndarray]]
    result: xr.Dataset
    amplitude: float


def _over() -> dict[str, Any]:
    return {
        "path": line(INK, 0.7, line_dash="dashed"),
        "current": marks("circle", 11, None, "#00c070", line_width=2),
    }


class Beams(Step):
    """The slices above the waveform and the table."""

    label = "Searching"
    live: ClassVar = {*Beam._fields, "lag"}
    controls = (*Beam._fields, "lag", "explain", "band", SEARCH_CONTROLS, "selection")

    def __init__(self, view: Any) -> None:
        super().__init__(view)
        self._unit: SlownessUnit = view.unit
        east_north = f"East ({self._unit.name})", f"North ({self._unit.name})"
        along = f"At the receivers ({self._unit.name})", f"At the sources ({self._unit.name})"
        self._slices = {
            "azimuths": ImagePlot(
                "azimuths", ("Receiver back azimuth (°)", "Source azimuth (°)"), "", _over()
            ),
            "source": ImagePlot("source", east_north, "", _over()),
            "receiver": ImagePlot("receiver", east_north, "", _over()),
            "slownesses": ImagePlot("slownesses", along, "Envelope (0 to 1)", _over()),
        }
        for name, plot in self._slices.items():
            plot.on_tap(lambda x, y, name=name: self._tap(name, x, y))
            plot.figure.match_aspect = True
            plot.figure.xaxis[0].ticker.desired_num_ticks = 3
        for axis in self._slices["azimuths"].figure.axis:
            axis.ticker = list(range(0, 361, 90))
        self._slices["azimuths"].set_title("Azimuths; dashed: direct path")
        self._slices["slownesses"].set_title("Slowness along the path")
        layers = {"waveform": line(INK, 1), "envelope": line(BLUE, 1.3), "lag": line("#00c070", 2)}
        layers |= {"numbers": words(ACCENT, 13)}
        self._wave = LivePlot(
            "beam", layers, ("Lag (s)", "Beam (−1 to 1)"), ("waveform", "lag"), show_grid=True
        )
        self._wave.set_title("This beam, and the arrivals by number; tap to set the lag")
        self._wave.on_tap(
            lambda lag, _: setattr(view, "lag", significant(float(np.clip(lag, *self._window)), 5))
        )
        columns = ("#", "Lag (s)", "Kind", "Leaves at, towards", "Arrives at, from", "Amplitude")
        self._table = Table(
            "arrivals", columns, lambda row: view.param.update(slider_values(self._found, row))
        )
        self.label_plots(*self._slices.values(), self._wave)
        top = [
            beside(plot.pane, share=6 if name == "slownesses" else 5) for name, plot in self._slices.items()
        ]
        self.layout = stacked(
            beside(*top), beside(beside(self._wave.pane, share=4), beside(self._table, share=5))
        )

    def prepare(self, study: BeamStudy) -> Beamformer:
        found, former = study.arrivals(), study.former()
        needed = max(
            *(study[name] or 0 for name in Beam._fields[::2]),
            np.nanmax([found[name] for name in Beam._fields[::2]]),
        )
        if needed <= 1.2 * former.max_slowness:
            return former
        return Beamformer(former.arrays, former.band, former.window, needed)

    def start(self, study: BeamStudy, scene: Beamformer) -> dict[str, Any]:
        self._found, self._window, self._arrays = study.arrivals(), scene.window, scene.arrays
        self._summary = ArrivalsSummary(self._found)
        self._top = significant(1.1 * float(self._found["amplitude"].max()))
        self._table.rows = [self._row(number) for number in range(self._found.sizes["arrival"])]
        numbers = [str(number) for number in self._found["arrival"].values]
        lags = self._found["lag"].values
        # Each number stands above the earlier ones that it would run into.
        level = np.tril(np.abs(lags[:, None] - lags) < np.ptp(scene.window) / 40, -1).sum(axis=1)
        self._wave.draw("numbers", lags, (0.13 * level - 0.9) * self._top, text=numbers)
        reach, arrays = scene.max_slowness * self._unit.scale, scene.arrays
        self.view.fit_sliders(scene)
        back = (arrays.arriving + 180) % 360
        cross = [np.array([[back, 0], [back, 360]]), np.array([[0, arrays.leaving], [360, arrays.leaving]])]
        self._slices["azimuths"].draw("path", *joined(cross).T)
        self._slices["slownesses"].draw("path", [-reach, reach], [-reach, reach])
        for role, array, azimuth in zip(
            ("source", "receiver"), arrays.arrays, (arrays.leaving, arrays.arriving), strict=True
        ):
            self._slices[role].draw("path", *np.outer(heading(azimuth), [0, reach]))
            self._slices[role].set_title(
                f"One {role}: no direction" if array.is_point else f"Where it heads at the {role}s"
            )
        return slider_values(self._found, 0)

    def frame(self, scene: Beamformer, settings: dict[str, Any], progress: Progress) -> SteeredBeam:
        beam, lag = beam_of(settings), checks.within("lag", settings["lag"], scene.window, "s")
        cuts = {name: slices.cut_through(scene, beam, name) for name in slices.SLICES}
        single, lags = slices.cut_through(scene, beam, None), scene.lags()
        result = slices.as_dataset(scene, single, beam, slices.analytic_slice(scene, single, lags), lags)
        values = {
            name: (cut, np.abs(slices.at_one_lag(scene.about(lag), cut, lag))) for name, cut in cuts.items()
        }
        return SteeredBeam(
            beam, lag, values, result, float(abs(scene.waveform(beam.vectors, np.array([lag]))[0]))
        )

    def show(self, study: BeamStudy, scene: Beamformer, frame: SteeredBeam) -> Shown:
        beam, vectors, scale = frame.beam, frame.beam.vectors * self._unit.scale, self._unit.scale
        along = [
            vector @ heading(azimuth)
            for vector, azimuth in zip(vectors, (scene.arrays.leaving, scene.arrays.arriving), strict=True)
        ]
        current = {"azimuths": (beam.receiver_backazimuth, beam.source_azimuth), "slownesses": along[::-1]}
        current |= {"source": vectors[0], "receiver": vectors[1]}
        for name, (cut, values) in frame.cuts.items():
            y, x = (axis * (1 if name == "azimuths" else scale) for axis in cut.axes.values())
            lone = name in ROLES and getattr(scene.arrays, name).is_point
            self._slices[name].show(values * (not lone), x, y, self._top)
            self._slices[name].draw("current", [current[name][0]], [current[name][1]])
        shown = frame.result.isel(lag=slice(None, None, frame.result.sizes["lag"] // _MOST_SAMPLES + 1))
        for name in ("waveform", "envelope"):
            self._wave.draw(name, shown["lag"].values, shown[name].values)
        self._wave.draw("lag", [frame.lag] * 2, [-self._top, self._top])
        row = self._arrival_at(scene, frame)
        self._table.marked = -1 if row is None else row
        summary = self._summary
        if row is None:
            name, detail = "Beam", "No listed arrival is here; choose one in the table."
        elif slider_values(self._found, row) == beam._asdict() | {"lag": frame.lag}:
            detail = " ".join(summary.details_of(row))
            return Shown(frame.result, summary.headline_of(row), detail, summary.warnings)
        else:
            name, detail = summary.name_of(row), f"Arrival {row + 1} peaks close by; choose it in the table."
        answer = f"{name} at {frame.lag:.4g} s: {self._course(scene, beam)}"
        return Shown(frame.result, answer, f"Amplitude {frame.amplitude:.2f}. {detail}", summary.warnings)

    def table(self, study: BeamStudy, result: xr.Dataset) -> pd.DataFrame:
        return self._found.to_dataframe().reset_index()

    def python(self, study: BeamStudy) -> tuple[list[str], list[str]]:
        lines = [
            f"arrays = {study.array_arguments()}",
            f"options = dict({study.search_options()})",
            f"arrivals = find_arrivals(*arrays, count={study['count']}, **options)",
            f"beam = {tuple(beam_of(study.settings))!r}",
            f'azimuths = double_beam(*arrays, beam, over="azimuths", lag={study["lag"]!r}, **options)',
            "result = double_beam(*arrays, beam, **options)",
        ]
        return ["double_beam", "find_arrivals"], lines

    def _arrival_at(self, former: Beamformer, frame: SteeredBeam) -> int | None:
        """The listed arrival that the sliders are on, if any."""
        for row in range(self._found.sizes["arrival"]):
            values = slider_values(self._found, row)
            apart = zip(former.arrays.arrays, beam_of(values).vectors - frame.beam.vectors, strict=True)
            phase = math.hypot(
                *(array.phase_spread(difference, former.centre) for array, difference in apart)
            )
            if phase < 0.5 and abs(values["lag"] - frame.lag) < former.width / 2:
                return row
        return None

    def _course(self, former: Beamformer, beam: Beam) -> str:
        leaves = f"leaves at {self._unit.text(beam.source_slowness)} towards {beam.source_azimuth:.0f}°"
        arrives = (
            f"arrives at {self._unit.text(beam.receiver_slowness)} from {beam.receiver_backazimuth:.0f}°"
        )
        sides = zip(former.arrays.arrays, (leaves, arrives), strict=True)
        return ", ".join(words for array, words in sides if not array.is_point)

    def _row(self, number: int) -> list[str]:
        row = self._summary.rows[number]
        cells = self._summary.cells(number)
        return [str(number + 1), f"{row['lag']:.4g}", row["kind"], *cells, f"{row['amplitude']:.2f}"]

    def _tap(self, name: str, x: float, y: float) -> None:
        point, arrays = np.array([x, y]) / self._unit.scale, self._arrays
        if name == "azimuths":
            values = {"source_azimuth": y % 360, "receiver_backazimuth": x % 360}
        elif name == "slownesses":
            along = point[::-1, None] * heading(np.array([arrays.leaving, arrays.arriving]))
            values = Beam.of(along)._asdict()
        else:
            values = {
                key: value
                for key, value in Beam.of(np.array([point, point]))._asdict().items()
                if key.startswith(name)
            }
        self.view.param.update({key: significant(value, 4) for key, value in values.items()})
