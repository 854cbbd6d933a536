"""The manual as a whole: its code blocks are run, its command lines are real, and its links lead somewhere."""

import importlib
import re
from pathlib import Path

import pytest

from harness import CHECKOUT
from harness.manual import PAGES, Block, Help, anchors_of, blocks_of, blocks_run_by, commands_of, links_of, prose_of

pytestmark = pytest.mark.uninstrumented

NOT_RUN = {
    Block("README", "examples/run hello"): "compiles stax and starts this suite; test_examples.py runs the example",
    Block("install", "sudo cmake --install"): "compiles stax, and installs it on the machine",
    Block("install", "apt-get install ./build"): "installs on the machine; test_cpack.py does so in a root of its own",
    Block("install", "apt-get install libcurl4"): "installs on the machine",
    Block("performance", "tests/bench/run"): "takes many minutes",
    Block("catalog", "tests/catalog/check"): "takes long; test_rows.py tries a few rows in the same way",
}

SHARED_FLAGS = {"--help", "--quiet", "--verbose", "--json", "--layout", "--no-layout", "--offline", "--jobs",
                "--frozen", "--no-frozen", "--refresh-lock", "--strict-peers", "--group", "--all-groups"}


def test_every_block_is_run_or_has_a_reason():
    modules = [importlib.import_module(file.stem) for file in Path(__file__).parent.glob("test_manual_*.py")]
    known = {(block.path, block.text) for block in [*blocks_run_by(modules), *NOT_RUN]}
    assert [(page.name, text) for page in PAGES for text in blocks_of(page) if (page, text) not in known] == []


def test_every_command_line_is_one_that_stax_takes(sandbox):
    stax = Help(sandbox)
    stax.commands |= {name: Help(sandbox, name) for name in ("install", "help")}  # The help does not list these.
    lines = [(page.name, line) for page in PAGES for line in commands_of(page)]
    assert ("ci.md", "build --frozen") in lines and stax.unknown_in("cache gc --dry -j4") == {"--dry", "-j"}
    stax.commands["configure"].flags |= {"-B", "-G", "--preset"}  # It passes these on to CMake, and each -D too.
    assert [(page, line) for page, line in lines if stax.unknown_in(re.sub(r"(?<= )-D\w+=", "", line))] == []


def test_the_reference_is_in_step_with_help(sandbox):
    head, *parts = re.split(r"^## ", (CHECKOUT / "docs/reference/commands.md").read_text(), flags=re.M)
    sections = {name: part for part in parts for name in re.findall(r"stax (\w+)", part.partition("\n")[0])}
    commands = Help(sandbox).commands
    assert sorted(sections) == sorted(commands) and "build" in commands
    assert [flag for flag in SHARED_FLAGS if f"`{flag}" not in head] == []
    for name, command in commands.items():
        assert f"stax {name}" in command.example, name
        flags = command.flags.union(*(inner.flags for inner in command.commands.values()))
        assert [flag for flag in flags - SHARED_FLAGS if flag.startswith("--") and flag not in sections[name]] == []
        assert set(re.findall(r"^\| `(--[a-z-]+)", sections[name], re.M)) <= flags, name


def test_every_script_that_is_named_exists():
    named = {path for page in PAGES
             for path in re.findall(r"(?:^|`)((?:\.ci|examples|scripts|tests)/[\w./*-]+)", page.read_text(), re.M)}
    assert "tests/run" in named
    assert [path for path in named if not any(CHECKOUT.glob(path))] == []


def test_every_link_leads_somewhere():
    def is_sound(page, link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors_of(target))

    assert "formats.md#the-lock" in links_of(CHECKOUT / "docs/reference/git.md")
    assert [(page.name, link) for page in PAGES for link in links_of(page) if not is_sound(page, link)] == []


def test_the_index_lists_every_page():
    index = CHECKOUT / "docs/README.md"
    listed = re.findall(r"^\| \[.*?\]\((.*?)\)", prose_of(index), re.M)
    pages = [str(page.relative_to(index.parent)) for page in index.parent.glob("**/*.md") if page != index]
    assert sorted(listed) == sorted(pages)
    assert "docs/README.md" in links_of(CHECKOUT / "README.md")
