"""Suggestions, completion and progress."""

import fcntl
import os
import pty
import re
import struct
import subprocess
import termios

import pytest

from harness import stax_executable


def test_a_mistyped_command_or_flag_gets_a_suggestion(sandbox):
    sandbox.stax("biuld", code=1).says("did you mean build")
    sandbox.stax("build", "--frozne", code=1).says("did you mean --frozen")


@pytest.mark.parametrize("typed, meant", [("pull", "build"), ("run", "exec"), ("publish", "push")])
def test_another_tools_command_leads_to_ours(sandbox, typed, meant):
    sandbox.stax(typed, code=1).says(f"did you mean {meant}?")


@pytest.mark.parametrize("text, meant", [
    ("packages: [{git: 'file:///x', tag: v1}]", "rev"), ("packages: [{path: ./x, options: {A: B}}]", "cmake.options"),
    ("dependencies: []", "packages"),
])
def test_another_tools_key_leads_to_ours(sandbox, text, meant):
    sandbox.write({"stax.yaml": text})
    sandbox.stax("build", code=1).says(f"did you mean '{meant}'")


def test_help_is_also_a_command(sandbox):
    for words in ([], ["add"], ["cache", "gc"]):
        assert sandbox.stax("help", *words).stdout == sandbox.stax(*words, "--help").stdout
    sandbox.stax("help", "biuld", code=1).says("did you mean build")


def test_a_missing_manifest_leads_to_init(sandbox):
    sandbox.stax("build", code=1).says("stax init")


@pytest.mark.parametrize("words, expected", [("tr", ["tree"]), ("-q build --fro", ["--frozen"]), ("cache g", ["gc"])])
def test_bash_completes_commands_and_flags(sandbox, words, expected):
    script = sandbox.stax("completion", "bash").stdout
    script += f'COMP_WORDS=(stax {words}); COMP_CWORD={len(words.split())}; _stax; echo "${{COMPREPLY[@]}}"'
    assert sandbox.run("bash", stdin=script).stdout.split() == expected


def test_fish_completes_and_zsh_loads(sandbox):
    fish = sandbox.stax("completion", "fish").stdout + "complete -C 'stax build --fro'"
    assert sandbox.run("fish", "--no-config", "-c", fish).stdout.startswith("--frozen\t")
    zsh = "autoload compinit; compinit -uD\n" + sandbox.stax("completion", "zsh").stdout
    zsh += 'compadd() { print -- "$@" }; words=(stax build --fro) CURRENT=3 PREFIX=--fro; _stax'
    assert "--frozen" in sandbox.run("zsh", "-f", "-c", zsh).stdout.split()
    sandbox.stax("completion", "tcsh", code=1).says("bash")


def on_a_terminal(sandbox, *arguments, columns=80, **env):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
    with subprocess.Popen([stax_executable(), *arguments], cwd=sandbox.project, env=sandbox.env | env, stderr=theirs):
        os.close(theirs)
        shown = b""
        try:
            while piece := os.read(ours, 4096):
                shown += piece
        except OSError:  # Linux's way to say that the other end has closed.
            pass
    os.close(ours)
    return shown.decode()


@pytest.mark.parametrize("columns", [40, 80, 120])
def test_help_is_broken_between_words_to_fit_a_terminal(sandbox, columns):
    shown = on_a_terminal(sandbox, columns=columns)
    assert shown.split() == sandbox.stax("--help").stdout.split()
    assert [line for line in shown.partition("Example")[0].splitlines() if len(line) > columns] == []


@pytest.mark.parametrize("columns", [44, 120])
def test_a_terminal_gets_a_bar_that_fits_it(sandbox, registry, columns):
    sandbox.publish(registry.ref("big:1"), {"noise": os.urandom(9_000_000)})
    sandbox.manifest([registry.ref("big:1")])
    shown = on_a_terminal(sandbox, "build", columns=columns)
    bars = re.findall(r"big +(?:\[[= ]+\])? +[\d.]+ \w?B / 9.0 MB .*B/s", shown)
    assert bars and all(len(bar) < columns and ("[" in bar) == (columns > 44) for bar in bars)
    assert "1 package" in shown.rpartition("\x1b[J")[2]


def test_elsewhere_there_are_plain_lines_and_a_summary(sandbox, registry):
    sandbox.publish(registry.ref("big:1"), {"noise": os.urandom(9_000_000)})
    sandbox.manifest([registry.ref("big:1")])
    assert sandbox.stax("build").stderr.splitlines() == [
        "downloading big (9.0 MB)", f"fetched {registry.ref('big:1')}", "1 package; stax.lock: 1 added"]
    assert sandbox.stax("build", "--quiet").stderr == ""


def test_long_names_differ_on_a_narrow_terminal(sandbox, registry):
    names = [f"a-very-long-name-of-a-company-{part}" for part in ("core", "net", "ui")]
    for name in names:
        sandbox.publish(registry.ref(f"{name}:1"), {"noise": os.urandom(9_000_000)})
    sandbox.manifest([registry.ref(f"{name}:1") for name in names])
    for drawn in on_a_terminal(sandbox, "build", columns=40).split("\x1b[J"):
        rows = re.findall(r"(\S+) +[\d.]+ \w?B / 9.0 MB", drawn)
        assert len(set(rows)) == len(rows)


def test_no_color(sandbox):
    assert "\x1b[1;31merror" in on_a_terminal(sandbox, "build")
    assert "\x1b" not in on_a_terminal(sandbox, "build", NO_COLOR="1")
