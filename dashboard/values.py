"""Parameters that hold several numbers, and every parameter's value as text for links, fields and scripts."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

import param

from ..analysis import checks
from ..analysis.checks import InputError
from ..analysis.grid import check_region
from ..analysis.velocities import velocity_range

MAX_ROWS = 200


class Numbers(param.Parameter):
    """A tuple with one number for each word of `layout`, or with `rows` a tuple of such tuples."""

    __slots__ = ("check", "layout", "rows")

    def __init__(
        self, layout: str, *, check: Callable[..., object] | None = None, rows: bool = False, **settings: Any
    ) -> None:
        self.layout, self.check, self.rows = layout, check, rows
        settings.setdefault("default", () if rows else None)
        super().__init__(**settings)

    def __set__(self, owner: Any, value: Any) -> None:
        if self.rows and len(value) > MAX_ROWS:
            raise InputError(f"At most {MAX_ROWS} can be listed, not {len(value):,}.")
        if self.rows:
            value = tuple(self._checked(row) for row in value)
        elif value is not None:
            value = self._checked(value)
        super().__set__(owner, value)

    def _checked(self, value: Any) -> tuple[float, ...]:
        numbers = checks.numbers(str(self.name).replace("_", " "), value, self.layout)
        if self.check:
            self.check(*numbers)
        return numbers


def open_number(label: str, doc: str, bounds: tuple[float, float]) -> Any:
    """A parameter that is None until the data, or the user, give it a value."""
    return param.Number(default=None, allow_None=True, bounds=bounds, label=label, doc=doc)


def open_choice(label: str, doc: str, choices: Iterable[str] = ()) -> Any:
    return param.Selector(default=None, objects=[None, *choices], label=label, doc=doc)


def open_place(label: str, doc: str) -> Any:
    return Numbers("latitude longitude", check=checks.place, label=label, doc=doc)


def open_region() -> Any:
    return Numbers(
        "west east south north",
        check=lambda *region: check_region(region),
        label="Region (W, E, S, N)",
        doc="In degrees. West above east crosses 180°. Empty surrounds the array.",
    )


def open_sweep(doc: str) -> Any:
    return Numbers("MIN MAX STEP", check=velocity_range, label="Sweep (min, max, step in km/s)", doc=doc)


def fill_when_empty(owner: param.Parameterized, **values: Any) -> None:
    """Give parameters these values now if they are None, and whenever they are emptied."""

    def fill(*_: Any) -> None:
        owner.param.update({name: value for name, value in values.items() if getattr(owner, name) is None})

    fill()
    owner.param.watch(fill, list(values))


def settings_of(owner: param.Parameterized) -> list[str]:
    """The names of the parameters that a user sets."""
    return [name for name in owner.param if name != "name"]


def values_of(owner: param.Parameterized) -> dict[str, Any]:
    return {name: getattr(owner, name) for name in settings_of(owner)}


def to_text(value: Any, comma: str = ",") -> str:
    if value is None:
        return ""
    if isinstance(value, tuple):
        nested = bool(value) and isinstance(value[0], tuple)
        return (comma.replace(",", ";") if nested else comma).join(to_text(item, comma) for item in value)
    if isinstance(value, bool):
        return str(value).lower()
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def from_text(parameter: param.Parameter, text: str) -> Any:
    """The inverse of `to_text`. Station codes such as `00` stay text."""
    if isinstance(parameter, param.String):
        return text
    if isinstance(parameter, param.Selector):
        choices = {to_text(choice): choice for choice in parameter.objects}
        if text not in choices:
            raise InputError(f"The choices are {checks.some_of([name for name in choices if name], 8)}.")
        return choices[text]
    if isinstance(parameter, param.Boolean):
        return checks.one_of("value", text.lower(), ("true", "false", "1", "0")) in ("true", "1")
    if isinstance(parameter, Numbers) and parameter.rows:
        return tuple(_numbers(row) for row in text.split(";") if row.strip())
    if not text.strip() and parameter.allow_None:
        return None
    return _numbers(text) if isinstance(parameter, Numbers) else _in_bounds(parameter, _number(text))


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(_number(word) for word in re.split(r"[,\s]+", text.strip()))


def _number(text: str) -> float:
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{text[:20]!r} is not a number.")
    return value


def _in_bounds(parameter: Any, value: float) -> float:
    least, most = parameter.bounds
    if not least <= value <= most:
        raise InputError(f"It must be from {least:g} to {most:g}.")
    if isinstance(parameter, param.Integer):
        if value != int(value):
            raise InputError("It must be a whole number.")
        return int(value)
    return value


def keywords(arguments: dict[str, Any]) -> str:
    return ", ".join(f"{key}={value!r}" for key, value in arguments.items() if value is not None)
