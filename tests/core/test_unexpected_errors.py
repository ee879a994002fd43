"""A fault of Tallycheck's own must not pass for a verdict."""

import pytest

from tallycheck.cli import arguments, main

NAMES = [command.name for command in arguments._COMMANDS]


def fail(*_):
    raise KeyError("first line\nsecond line")


@pytest.mark.parametrize("step", ["run", "text"])
@pytest.mark.parametrize("name", NAMES)
def test_every_command_exits_with_4_and_one_line(name, step, monkeypatch, capsys):
    command = arguments._COMMANDS[NAMES.index(name)]._replace(
        add_flags=lambda _: None, run=dict, shortened_for_text=None
    )
    monkeypatch.setattr(arguments, "_COMMANDS", [command._replace(**{step: fail})])
    assert main([name]) == 4
    said = capsys.readouterr()
    assert (said.out, said.err.count("\n"), "KeyError" in said.err) == ("", 1, True)
