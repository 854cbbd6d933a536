"""The manifest's page lists the keys that the reader knows, in every map, and gives each the type that it has.

The error for an unknown key names only the nearest known one. So the keys come from the reader's source, and the
executable confirms each.
"""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass

import pytest

from harness import CHECKOUT
from harness.manual import prose_of

pytestmark = pytest.mark.uninstrumented

PAGE = CHECKOUT / "docs/reference/manifest.md"
SOURCE = "".join(file.read_text() for file in sorted(CHECKOUT.glob("src/format/*_reader.cpp")))
FUNCTIONS = dict(re.findall(r"^\w[^\n(]* (\w+)\([^{;]*\{(\n.*?\n\}|[^\n]*\})$", SOURCE, re.M | re.S))

# The reader takes these only from a published package's metadata.
PUBLISHED_KEYS = {"digest", "commit"}
PUBLISHED_MAPS = {"read_patch.fields"}


@dataclass(frozen=True)
class Level:
    """A map with fixed keys."""

    fields: str  # the function that reads it, and its variable of the type Fields
    headings: tuple[str, ...]  # of the sections whose tables list its keys
    manifest: Callable[[dict], dict]  # puts such a map in its place
    omits: tuple[str, ...] = ()  # rows of those tables that it does not take
    file: str = "stax.yaml"


DESCRIPTION = "Describing a package"
LEVELS = {
    "top": Level("parse_manifest.fields", ("Top-level keys", DESCRIPTION), lambda keys: keys),
    "policy": Level("read_policy.fields", ("policy",), lambda keys: {"policy": keys}),
    "trust": Level("read_trust.fields", ("A rule of trust",), lambda keys: {"trust": {"localhost/acme": keys}}),
    "entry": Level("read_map_entry.fields", ("Entries", DESCRIPTION), lambda keys: {"packages": [keys]}),
    "target": Level("read_target.fields", ("A target",), lambda keys: {"targets": {"lib": keys}}),
    "private": Level("read_target.own_fields", ("private",), lambda keys: {"targets": {"lib": {"private": keys}}}),
    "cmake": Level("read_cmake.fields", ("cmake",), lambda keys: {"cmake": keys}),
    "meson": Level("read_meson.fields", ("meson",), lambda keys: {"meson": keys}),
    "autotools": Level("read_autotools.fields", ("autotools",), lambda keys: {"autotools": keys}),
    "make": Level("read_make.fields", ("make",), lambda keys: {"make": keys}),
    "bazel": Level("read_bazel.fields", ("bazel",), lambda keys: {"bazel": keys}),
    "system": Level("read_system.fields", ("system",), lambda keys: {"system": keys}),
    "optional": Level("read_system.optional_fields", ("system",), lambda keys: {"system": {"optional": keys}},
                      omits=("optional",)),
    "byPlatform": Level("read_by_platform.fields", (DESCRIPTION,), lambda keys: {"byPlatform": {"windows": keys}},
                        omits=("bazel", "byPlatform")),
    "local": Level("parse_local_manifest.fields", ("stax.local.yaml",), lambda keys: keys, file="stax.local.yaml"),
}
each_level = pytest.mark.parametrize("level", LEVELS.values(), ids=LEVELS)


def keys_read(function: str, fields: str) -> set[str]:
    """Those that a function looks up in `fields`, itself or through the functions that it hands them to."""
    body = FUNCTIONS[function]
    keys = set()
    for argument in re.findall(rf'(?:\b{fields}\.(?!refuse_unknown)\w+\(|read_each\({fields}, )("?\w+)', body):
        if argument.startswith('"'):
            keys.add(argument[1:])
        else:
            loop = re.search(rf"for \(.* {argument} : \{{(.*?)\}}\)", body)
            assert loop, f"cannot tell which keys {function} reads as `{argument}`"
            keys.update(re.findall(r'"(\w+)"', loop[1]))
    for callee in set(re.findall(rf"(\w+)\((?:[^()]*, )?{fields}[,)]", body)) - {"read_each"}:
        assert re.search(rf" {callee}\([^)]*Fields& fields", SOURCE), f"{callee} must call its parameter `fields`"
        keys |= keys_read(callee, "fields")
    return keys


def rows_of(level: Level) -> dict[str, list[str]]:
    """For each key on the page, its other cells."""
    sections = dict(re.findall(r"^#+ (.*)\n((?:(?!#).*\n)*)", prose_of(PAGE), re.M))
    tables = [table for heading in level.headings for table in re.findall(
        r"^\| Key \| Type \| Default \| Meaning \|\n.*\n((?:\|.*\n)+)", sections[heading], re.M)]
    rows = [[cell.strip() for cell in row.split("|")[1:-1]] for table in tables for row in table.splitlines()]
    return {key.strip("`"): cells for key, *cells in rows if key.strip("`") not in level.omits}


def type_in(error: str, key: str) -> str:
    """What a key takes, going by the error for a list in a list."""
    if "expected text, but found a list" in error:
        return "list"
    expected = re.search(rf"expected (.*) for '{key}', but found a list", error)
    assert expected, error
    if expected[1].startswith("one of "):
        return " ".join(sorted(expected[1].removeprefix("one of ").split(", ")))
    return {"text": "string", "true or false": "boolean", "a whole number": "integer", "a map": "map"}[expected[1]]


def type_shown(cell: str) -> str:
    if "list of " in cell:
        return "list"
    return " ".join(sorted(re.findall(r"`(\w+)`", cell))) or cell.replace("path", "string")


def test_every_map_of_the_reader_is_compared():
    maps = {f"{name}.{fields}" for name, body in FUNCTIONS.items() for fields in re.findall(r"Fields (\w+)[({]", body)}
    assert len(maps) == len(re.findall(r"\bFields \w+", SOURCE))
    assert maps - PUBLISHED_MAPS == {level.fields for level in LEVELS.values()}


@each_level
def test_the_page_has_the_keys_of_the_reader(level):
    rows = rows_of(level)
    assert set(rows) == keys_read(*level.fields.split(".")) - PUBLISHED_KEYS
    assert [key for key, cells in rows.items() if len(cells) != 3 or not all(cells)] == []


@each_level
def test_the_executable_takes_each_key_with_the_type_shown(sandbox, server, level):
    """No key takes a list in a list, so each run ends in the reader, which says what it expected."""
    archive = {"url": f"http://{server.host}/a.zip"}
    beside = {"rev": {"git": "file:///a"}, "version": archive, "sha256": archive} if level is LEVELS["entry"] else {}

    def error_for(key):
        sandbox.write({"stax.yaml": "", level.file: json.dumps(level.manifest(beside.get(key, {}) | {key: [[]]}))})
        return sandbox.stax("build", "--offline", code=1).stderr

    shown = {key: type_shown(cells[0]) for key, cells in rows_of(level).items()}
    assert {key: type_in(error_for(key), key) for key in shown} == shown
    for key in [*PUBLISHED_KEYS, *level.omits]:
        assert f"unknown key '{key}'" in error_for(key)
