"""Running commands with `stax exec`."""

import signal
import subprocess

import pytest

from harness import Executable, snapshot, stax_executable


def publish_tool(sandbox, reference, word, **keys):
    sandbox.publish(reference, {"bin/program": Executable('#!/bin/sh\necho "$INSIDE"\n')},
                    tools={"say": "bin/program"}, privateEnv={"INSIDE": word}, **keys)


def workspace(sandbox):
    sandbox.manifest(workspace=["members/*"])
    sandbox.manifest(["../lib"], "members/app", privateEnv={"WHO": "app"})
    sandbox.manifest([], "members/lib", privateEnv={"WHO": "lib"})


def test_a_tool_gets_what_the_command_does_not(sandbox, registry):
    publish_tool(sandbox, registry.ref("kit:1"), "own")
    sandbox.manifest([registry.ref("kit:1")])
    script = 'say; echo "[$INSIDE]"'
    assert sandbox.stax("exec", "--", "sh", "-c", script).stdout == "own\n[]\n"
    with registry.recording() as requests:
        assert sandbox.stax("exec", "-p", "kit", "--self", "--", "sh", "-c", script).stdout == "own\n[own]\n"
    assert requests == []


def test_arguments_input_and_exit_code_pass(sandbox):
    sandbox.manifest()
    words = ["--help", "", "[a,b]", "{}", "%%", "--", "a b", "build", "-C", "++"]
    assert sandbox.stax("exec", "--", "printf", "%s\n", *words).stdout.splitlines() == words
    assert sandbox.stax("exec", "--", "sh", "-c", "cat; exit 42", stdin="text", code=42).stdout == "text"
    sandbox.stax("exec", "--", "no-such-program", code=2).says("no-such-program")
    sandbox.stax("exec", code=1).says("command")


@pytest.mark.parametrize("flags, code", [([], -signal.SIGTERM), (["--workspace"], 128 + signal.SIGTERM)])
def test_a_signal_reaches_the_command(sandbox, flags, code):
    workspace(sandbox)
    command = [stax_executable(), "exec", *flags, "--", "sh", "-c", "echo ready; exec sleep 600"]
    with subprocess.Popen(command, cwd=sandbox.project, env=sandbox.env, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "ready\n"
        process.terminate()
        assert process.stdout.read() == ""
    assert process.returncode == code


def test_a_reference_needs_no_project(sandbox, registry):
    publish_tool(sandbox, registry.ref("kit:1"), "anywhere")
    assert sandbox.stax("exec", "-p", registry.ref("kit:1"), "--", "say").stdout == "anywhere\n"
    assert snapshot(sandbox.project) == {}
    sandbox.stax("exec", "--", "true", code=1).says("stax.yaml")

    sandbox.manifest(registry=registry.prefix)
    assert sandbox.stax("exec", "-p", "kit:1", "--", "say").stdout == "anywhere\n"
    assert sandbox.lock() == {}


def test_members_run_in_dependency_order_until_one_fails(sandbox):
    workspace(sandbox)
    printed = sandbox.stax("exec", "--workspace", "--", "sh", "-c", 'echo "$WHO $(basename "$(pwd -P)")"').stdout
    assert printed == "lib lib\napp app\n"
    assert sandbox.stax("exec", "--workspace", "--", "sh", "-c", "echo $WHO; exit 9", code=9).stdout == "lib\n"


def test_a_projects_packages_shadow_global_ones(sandbox, registry):
    publish_tool(sandbox, registry.ref("kit:1"), "global", env={"OLD": "1"})
    publish_tool(sandbox, registry.ref("kit:2"), "project")
    sandbox.publish(registry.ref("other:1"), env={"OTHER": "other"})
    sandbox.manifest([registry.ref("kit:1"), registry.ref("other:1")], sandbox.home / ".local/share/stax/global")
    command = ["exec", "--", "sh", "-c", 'say; echo "$OLD$OTHER"']

    assert sandbox.stax(*command).stdout == "global\n1other\n"
    sandbox.manifest([registry.ref("kit:2")])
    assert sandbox.stax(*command).stdout == "project\nother\n"
