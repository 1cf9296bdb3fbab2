"""An import's messages name the command's options. On the page they name the controls."""

import re

_CONTROLS = {
    r"run `noisescope import` with --one-sided .*": "choose its zero lag on the left.",
    r"Give a station table that lists them with --stations.*": "Add a station table that lists them.",
    r"give coordinates with --stations": "add a station table",
    r"Leave out --one-sided": "Leave zero lag as stated",
    r"use --centered": "choose middle on the left",
    r"--flip": "“Flip the sign”",
    r"--no-lag-correction": "turning the correction off",
    r"--(component|variant)": r"the \1 menu",
    r"Choose the (\w+) menu from": r"Choose the \1 from",
}


def for_the_page(message: str) -> str:
    for option, control in _CONTROLS.items():
        message = re.sub(option, control, message)
    return message
