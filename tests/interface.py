"""What a program can rely on: the public names with their arguments, and the command's flags."""

import argparse
import importlib
import inspect
import json
from pathlib import Path
from unittest import mock

RELEASED = Path(__file__).parent / "formats" / "release-25585ed.json"


def released():
    """Its `arguments` and `flags`, and the `json` keys and `saved` names that each command always gave."""
    return json.loads(RELEASED.read_text())


def arguments():
    """By public name. As in a signature, those after `*` are given by name, and `=` marks a default."""
    found = {}
    for package in ("analysis", "data_catalog", "dashboard"):
        module = importlib.import_module(f"noisescope.{package}")
        for name in module.__all__:
            value = getattr(module, name)
            is_error = inspect.isclass(value) and issubclass(value, Exception)
            found[f"{package}.{name}"] = "" if is_error else _arguments_of(value)
    return found


def _arguments_of(function):
    words = []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        words.append(name if parameter.default is parameter.empty else f"{name}=")
    return " ".join(words)


def flags():
    """By command."""
    from noisescope.cli import main

    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        main([])
    return dict(_flags_of(parse.call_args.args[0], ""))


def _flags_of(parser, command):
    yield command, " ".join(flag for action in parser._actions for flag in action.option_strings)
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from _flags_of(subparser, f"{command} {name}".strip())
