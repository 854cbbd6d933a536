"""Help, suggestions, completion, progress, and the command reference."""

import fcntl
import os
import pty
import re
import struct
import subprocess
import termios

import pytest

from harness import CHECKOUT, stax_executable

SHARED_FLAGS = {"--help", "--quiet", "--verbose", "--json", "--layout", "--no-layout", "--offline", "--jobs",
                "--frozen", "--no-frozen", "--refresh-lock", "--strict-peers"}


def commands_in(help_text):
    return re.findall(r"^  ([a-z]+)[ ,]", help_text.partition("Commands:")[2].partition("Example:")[0], re.M)


def flags_in(help_text):
    lines = re.findall(r"^ {2,10}(-.*)", help_text.partition("Example:")[0], re.M)
    return {flag for line in lines for flag in re.findall(r"--[a-z][a-z-]*", re.split(r"\s{2,}|Excl", line)[0])}


def test_the_reference_is_in_step_with_help(sandbox):
    head, *parts = re.split(r"^## ", (CHECKOUT / "docs/commands.md").read_text(), flags=re.M)
    sections = {name: part for part in parts for name in re.findall(r"stax (\w+)", part.partition("\n")[0])}
    commands = commands_in(sandbox.stax("--help").stdout)
    assert sorted(sections) == sorted(commands) and "build" in commands
    assert [flag for flag in SHARED_FLAGS if f"`{flag}" not in head] == []
    for name in commands:
        text = sandbox.stax(name, "--help").stdout
        assert f"stax {name}" in text.partition("Example:")[2], name
        flags = flags_in(text).union(*(flags_in(sandbox.stax(name, inner, "--help").stdout)
                                       for inner in commands_in(text)))
        assert [flag for flag in flags - SHARED_FLAGS if flag not in sections[name]] == [], name
        assert set(re.findall(r"^\| `(--[a-z-]+)", sections[name], re.M)) <= flags, name


def test_a_mistyped_command_or_flag_gets_a_suggestion(sandbox):
    sandbox.stax("biuld", code=1).says("did you mean build")
    sandbox.stax("build", "--frozne", code=1).says("did you mean --frozen")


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


def test_no_color(sandbox):
    assert "\x1b[1;31merror" in on_a_terminal(sandbox, "build")
    assert "\x1b" not in on_a_terminal(sandbox, "build", NO_COLOR="1")
