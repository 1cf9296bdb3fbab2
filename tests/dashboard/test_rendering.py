import re

from noisescope.dashboard.plots import rendering
from noisescope.dashboard.plots.live import image, line, marks, words

LAYERS = {
    "map": image("gray", "Amplitude"),
    "coast": line(),
    "sites": marks("star", 9, "red"),
    "names": words(),
}
OPTIONS = {"xlabel": "Lag (s)", "logy": False, "show_grid": True}


def described(figure):
    """Every property of every model, whatever the models' ids."""
    values = (model.properties_with_values(include_undefined=True) for model in figure.references())
    return sorted(re.sub(r"id='[^']+'", "", repr(sorted(properties.items()))) for properties in values)


def test_a_copy_is_what_holoviews_renders_and_shares_no_model():
    (first, handles), (second, _) = (rendering.rendered(LAYERS, OPTIONS) for _ in range(2))
    original = rendering._originals[repr((LAYERS, OPTIONS))][0]
    assert described(first) == described(second) == described(original)
    assert not first.references() & (second.references() | original.references())
    assert {model for layer in handles.values() for model in layer.values()} <= first.references()


def test_another_style_is_another_plot():
    for colour in ("red", "blue"):
        handles = rendering.rendered({"a": line(colour), "b": line()}, {})[1]
        assert handles["a"]["glyph"].line_color == colour
