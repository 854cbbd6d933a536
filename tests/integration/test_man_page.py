"""The man page, which stax prints from its own commands."""

import re

import pytest


@pytest.fixture
def sections(sandbox):
    """The page as groff shows it, by heading."""
    page = sandbox.stax("man-page").stdout
    shown = sandbox.run("groff", "-man", "-Tascii", "-ww", "-P-cbou", "-rLL=200n", stdin=page)
    assert shown.stderr == ""
    parts = re.split(r"^(?:   )?(\S.*)\n", shown.stdout, flags=re.MULTILINE)
    return {heading: " ".join(text.split()) for heading, text in zip(parts[1::2], parts[2::2])}


def flags_in(text):
    return set(re.findall(r"--[a-z-]+", text))


def listed_commands(sandbox, *words):
    """Each command below these words, with its --help."""
    for name in re.findall(r"^  ([a-z]+) ", sandbox.stax(*words, "--help").stdout.partition("Commands:")[2], re.M):
        if name != "stax":
            yield " ".join(["stax", *words, name]), sandbox.stax(*words, name, "--help").stdout
            yield from listed_commands(sandbox, *words, name)


def test_it_has_every_command_and_flag_of_the_help(sandbox, sections):
    helps = dict(listed_commands(sandbox))

    assert "stax cache gc" in helps
    assert [heading for heading in sections if heading.startswith("stax ") and "(1)" not in heading] == list(helps)
    for command, text in helps.items():
        assert flags_in(text) <= flags_in(sections[command]) | flags_in(sections["OPTIONS"])


def test_it_shows_how_values_are_given(sandbox, sections):
    assert "--refresh-lock[=NAME] " in sandbox.stax("build", "--help").stdout
    for text in ("--refresh-lock[=NAME] Ask", "-j, --jobs N Fetch", "--frozen Fail"):
        assert text in sections["stax build"]
    assert sections["stax push"].startswith("stax push [OPTIONS] [REF] [DIR] ")
    assert sections["stax exec"].startswith("stax exec [OPTIONS] COMMAND... ")
    assert sections["stax exec"].endswith("Example: stax exec -- protoc --version")


def test_the_help_shows_placeholders_and_nothing_else_of_the_parser(sandbox):
    helps = dict(listed_commands(sandbox))

    assert re.search(r"--jobs N +Fetch", helps["stax build"])
    assert [command for command, text in helps.items() if re.search("REQUIRED|Excludes:|Needs:|TEXT", text)] == []
