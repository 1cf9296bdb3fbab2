"""The plots of distant noise: the whole array's beam, and the strength from each azimuth."""

import numpy as np
from bokeh.models import FixedTicker

from ....analysis import geometry
from ....analysis.migration.findings import Findings
from ...plots.images import ImagePlot
from ...plots.live import ACCENT, BLUE, INK, LivePlot, line, marks, uprights


class DirectionPlots:
    """Both say so when the traces are one-sided, and stay empty."""

    def __init__(self, synthetic: bool) -> None:
        axes = "Slowness from the east (s/km)", "Slowness from the north (s/km)"
        over = {
            "direct": line(INK, 0.8, line_dash="dotted"),
            "direction": line(BLUE, 1.5, line_dash="dashed"),
        }
        self.beam = ImagePlot("beam", axes, "Beam (0 to 1)", over)
        self.beam.figure.match_aspect = True
        layers = {
            "extent": line(alpha=0),
            "interval": line(BLUE, 1.5, line_dash="dashed"),
            "curve": line(ACCENT, 1.5),
            "bins": marks("circle", 6, ACCENT, ACCENT),
        }
        axes = "Azimuth that the noise comes from (°)", "Strength (0 to 1)"
        self.strength = LivePlot("strength", layers, axes, ("extent",), show_grid=True)
        self.strength.figure.xaxis[0].ticker = FixedTicker(ticks=list(range(0, 361, 45)))
        self.strength.draw("extent", [0, 360], [0, 1.08])
        for plot in (self.beam, self.strength):
            plot.mark_synthetic(synthetic)

    def show(self, findings: Findings) -> None:
        self.beam.clear("image", "direct", "direction")
        self.strength.clear("interval", "curve", "bins")
        if "beam" not in findings.azimuthal:
            for plot in (self.beam, self.strength):
                plot.set_title("One-sided traces cannot tell where noise comes from")
            return
        beam, strength = findings.azimuthal["beam"], findings.azimuthal["strength"]
        slowness = beam["east_slowness"].values
        self.beam.show(beam.values, slowness, slowness, top=max(float(beam.max()), 1e-6))
        self.beam.set_title("Beam of all pairs")
        if findings.direct.is_surface_wave:
            self.beam.draw("direct", *geometry.heading(np.arange(0, 361, 5)).T / findings.direct.velocity)
            self.beam.set_title("Beam of all pairs; dotted: group slowness")
        # North stands at both ends.
        azimuths = np.append(strength["from_azimuth"].values, 360)
        values = np.append(strength.values, strength.values[0])
        self.strength.draw("curve", azimuths, values)
        self.strength.draw("bins", azimuths, values)
        self.strength.set_title("Direct waves over their noise; a gap has no pair")
        if findings.direction:
            edges = findings.direction.azimuth + findings.direction.error * np.array([-1, 1])
            first, last = slowness[-1] * geometry.heading(edges)
            self.beam.draw("direction", *np.transpose([first, (0, 0), last]))
            self.strength.draw("interval", *uprights(edges % 360, (0, 1.08)))
