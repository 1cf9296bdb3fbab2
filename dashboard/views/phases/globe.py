"""Two views of the globe, one for each source of a spurious phase."""

import numpy as np
from numpy.typing import ArrayLike

from ....analysis import geometry
from ....analysis.geometry import Place
from ....analysis.grid import GLOBE
from ....data_catalog.outlines import outlines
from ...plots.live import ACCENT, BLUE, GREEN, INK, LivePlot, joined, line, marks, words

_APART = 1.08
_TURN = 42  # degrees from the nearer array towards the source, where each view is centred


class GlobePlot(LivePlot):
    def __init__(self, name: str) -> None:
        layers = {
            "rim": line(INK, 1),
            "coasts": line("#7d8992", 0.6),
            "circle": line(INK, 0.8, line_dash="dashed"),
        }
        layers |= {"region": marks("circle", 3, "#f08c00", "#f08c00"), "source": marks("star", 14, ACCENT)}
        layers |= {"planted": marks("circle", 20, None, GREEN, line_width=2)}
        layers |= {
            "first": marks("triangle", 10, ACCENT),
            "second": marks("triangle", 10, BLUE),
            "names": words(),
        }
        super().__init__(name, layers, ("", ""), ("rim", "names"), 0.08, xaxis=None, yaxis=None)
        self.figure.update(match_aspect=True, outline_line_color=None)
        around = np.linspace(0, 2 * np.pi, 121)
        self.draw(
            "rim",
            *joined([np.column_stack([x + np.cos(around), np.sin(around)]) for x in (-_APART, _APART)]).T,
        )
        self._centres: list[Place] = []

    def look_from(self, first: Place, second: Place, behind: float, with_coasts: bool) -> None:
        """`behind` is the sources' distance, which turns the globes only in coarse steps."""
        turn = max(_TURN, 30 * round(behind / 30) - 50)
        centres = [geometry.along_arc(a, b, -turn) for a, b in ((first, second), (second, first))]
        if (
            centres := [(float(latitude), float(longitude)) for latitude, longitude in centres]
        ) == self._centres:
            return
        self._centres = centres
        coasts = joined(
            [coast[:: len(coast) // 400 + 1] for coast in outlines("gshhs", GLOBE, GLOBE) if len(coast) > 12]
        )
        self.show_places("coasts", *(coasts[:, ::-1].T if with_coasts else ([], [])))
        self.show_places("circle", *geometry.along_arc(first, second, np.arange(0, 361, 2)))
        self.show_places("first", *first)
        self.show_places("second", *second)

    def show_places(self, layer: str, latitude: ArrayLike, longitude: ArrayLike) -> None:
        self.draw(layer, *np.hstack([self.projected(side, latitude, longitude) for side in (0, 1)]))

    def projected(self, side: int, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
        """Orthographic, with NaN for the far side and after the last point."""
        centre = self._centres[side]
        points = geometry.unit_vector(np.atleast_1d(latitude), np.atleast_1d(longitude))
        east, north = geometry.unit_vector(0, centre[1] + 90), geometry.unit_vector(centre[0] + 90, centre[1])
        flat = np.array([east @ points + (2 * side - 1) * _APART, north @ points])
        return np.hstack(
            [np.where(geometry.unit_vector(*centre) @ points > 0, flat, np.nan), np.full((2, 1), np.nan)]
        )

    def name_sides(self, names: list[str]) -> None:
        self.draw("names", [-_APART, _APART], [-1.13, -1.13], text=names)
