"""Programs written for the release keep working. test_cli.py checks JSON keys, and test_links.py links."""

import interface


def test_every_released_call_still_binds():
    now = interface.arguments()
    for name, released in interface.released()["arguments"].items():
        before, after = (words.partition("*")[0].split() for words in (released, now[name]))
        assert [word.rstrip("=") for word in after[: len(before)]] == [word.rstrip("=") for word in before], (
            name
        )
        before, after = set(released.split()) - {"*"}, set(now[name].split()) - {"*"}
        assert all(word in after or f"{word}=" in after for word in before), name
        assert all(word.endswith("=") for word in after - before), name


def test_every_released_flag_is_still_taken():
    now = interface.flags()
    for command, released in interface.released()["flags"].items():
        assert set(released.split()) <= set(now[command].split()), command
