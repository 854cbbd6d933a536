"""What `stax env` shows, and the environment that tools get in CMake and Bazel."""

import pytest

from harness import Executable
from harness.bazel import rule

AWKWARD = "it's \"$(touch run)\" `touch run` $HOME ${HOME} \\ ; * \n\x1b[31m"
EDGES = {"OPEN": "public", "OWN": "private", "PASSED": "interface", "SHUT": "sealed"}


def shown(sandbox, *flags, **options):
    return sandbox.stax("env", "--json", *flags, **options).json()["env"]


def local(sandbox, name, packages=(), **keys):
    return sandbox.manifest(packages, name, **keys)


def test_visibility_decides_each_side(sandbox, registry):
    for name in EDGES:
        sandbox.publish(registry.ref(f"{name.lower()}:1"), env={name: "1"}, privateEnv={"NEVER": "1"})
    entries = [{"ref": registry.ref(f"{name.lower()}:1"), "visibility": edge} for name, edge in EDGES.items()]
    sandbox.publish(registry.ref("middle:1"), packages=entries, env={"MIDDLE": "1"}, privateEnv={"INSIDE": "1"})
    sandbox.manifest([registry.ref("middle:1")], privateEnv={"APP": "1"})

    assert set(shown(sandbox)) == {"APP", "MIDDLE", "OPEN", "PASSED"}
    with registry.recording() as requests:
        assert set(shown(sandbox, "-p", "middle")) == {"MIDDLE", "OPEN", "PASSED"}
        assert set(shown(sandbox, "-p", registry.ref("middle:1"), "--self")) == {"MIDDLE", "INSIDE", "OPEN", "OWN"}
    assert requests == []
    sandbox.manifest(entries)
    assert set(shown(sandbox)) == {"OPEN", "OWN"}


def test_the_more_open_path_wins(sandbox):
    local(sandbox, "base", env={"BASE": "1"})
    local(sandbox, "lib", ["../base"])
    sandbox.manifest([{"path": "./base", "visibility": "sealed"}, "./lib"])
    assert shown(sandbox) == {"BASE": "1"}


def test_lists_go_in_front_and_the_last_string_wins(sandbox):
    first = local(sandbox, "first", env={"LIST": ["${root}/a", "", "b"], "WORD": "first"})
    second = local(sandbox, "second", env={"LIST": ["${root}"], "WORD": "second"})
    sandbox.manifest(["./first", "./second"])

    assert shown(sandbox, env={"LIST": "old"}) == {"LIST": f"{second}:{first}/a:b:old", "WORD": "second"}
    assert shown(sandbox)["LIST"] == f"{second}:{first}/a:b"
    sandbox.stax("env").says("first and second set WORD")

    sandbox.manifest(["./first", "./second"], env={"WORD": "mine"})
    assert "WORD" not in sandbox.stax("env").stderr
    assert shown(sandbox)["WORD"] == "mine"


@pytest.mark.parametrize("old, rest", [(None, ""), ("o  *", ":o  *")])
def test_values_stay_text_under_eval(sandbox, old, rest):
    sandbox.manifest(env={"WORD": AWKWARD, "LIST": [AWKWARD]})
    script = 'eval "$1"; printf "%s|%s" "$WORD" "$LIST"'
    printed = sandbox.run("sh", "-uc", script, "sh", sandbox.stax("env").stdout, env={"LIST": old}).stdout
    assert printed == f"{AWKWARD}|{AWKWARD}{rest}"
    assert not (sandbox.project / "run").exists()


def test_fish_gets_its_own_quoting(sandbox):
    sandbox.manifest(env={"WORD": "it's \\ $x"})
    assert sandbox.stax("env", "--shell", "fish").stdout == "set -gx WORD 'it\\'s \\\\ $x';\n"


def test_unknown_names_get_near_matches(sandbox):
    local(sandbox, "zlib")
    sandbox.manifest(["./zlib"])
    sandbox.stax("env", "-p", "zlob", code=1).says("zlib")
    sandbox.stax("env", "--shell", "fsh", code=1).says("fish")


def publish_generator(sandbox, registry):
    """Its tool prints "data helper" and AWKWARD, but only with its package's own environment."""
    sandbox.publish(registry.ref("data:1"), {"share/text": "data ", "bin/help": Executable("#!/bin/sh\necho helper")},
                    env={"DATA": "${root}/share"}, tools={"help": "bin/help"})
    script = '#!/bin/sh\n{ cat "$DATA/text"; env help; printf %s "$INSIDE"; } >"$1"\n'
    sandbox.publish(registry.ref("gen:1"), {"bin/gen": Executable(script)},
                    [{"ref": registry.ref("data:1"), "visibility": "private"}],
                    tools={"make": "bin/gen"}, privateEnv={"INSIDE": AWKWARD})
    return f"data helper\n{AWKWARD}"


def test_a_tool_has_its_own_environment_in_cmake(cmake, sandbox, registry):
    expected = publish_generator(sandbox, registry)
    sandbox.manifest([registry.ref("gen:1")])
    cmake.project(cmake.program("int main(void) {}"), "add_custom_target(made ALL COMMAND gen::make made.txt)")
    cmake.output()
    assert sandbox.read(cmake.folder / "made.txt") == expected


def test_a_tool_has_its_own_environment_in_bazel(bazel, sandbox, registry):
    expected = publish_generator(sandbox, registry)
    bazel.declare([registry.ref("gen:1")])
    tool = "@stax//gen:make"
    sandbox.write({"BUILD": rule("genrule", "make", outs=["made"], tools=[tool], cmd=f"$(location {tool}) $@")})
    bazel("build", "//:make")
    assert sandbox.read("bazel-bin/made") == expected
