"""tree, why, inspect and outdated."""

import pytest

from harness import snapshot


@pytest.fixture
def diamond(sandbox, registry):
    sandbox.publish(registry.ref("base:1.0.0"), license="MIT", description="red \x1b[31m text")
    for side in ("left", "right"):
        sandbox.publish(registry.ref(f"{side}:1.0.0"), packages=[registry.ref("base:^1")])
    sandbox.manifest(["left:1.0.0", {"ref": "right:1.0.0", "visibility": "private"}], name="app",
                     registry=registry.prefix)
    return sandbox.build()


def test_tree_marks_repeats_and_stops_at_a_depth(sandbox, registry, diamond):
    assert sandbox.stax("tree").stdout.replace(registry.prefix + "/", "").splitlines() == [
        "app",
        "├── left 1.0.0 (left:1.0.0)",
        "│   └── base 1.0.0 (base:^1)",
        "└── right 1.0.0 (right:1.0.0) [private]",
        "    └── base 1.0.0 (base:^1) (*)",
    ]
    assert "base" not in sandbox.stax("tree", "--depth", 1).stdout
    assert [each["name"] for each in sandbox.stax("tree", "--json").json()["packages"]] == ["left", "right", "base"]


@pytest.mark.parametrize("kind, head, arrow", [("dot", "digraph", "->"), ("mermaid", "flowchart", "-->")])
def test_tree_as_a_picture(sandbox, diamond, kind, head, arrow):
    text = sandbox.stax("tree", "--format", kind).stdout
    assert text.startswith(head) and text.count('"base 1.0.0"') == 1
    edges = [line.split()[::2] for line in text.splitlines() if arrow in line]
    assert edges == [["n0", "n1"], ["n0", "n2"], ["n1", "n3"], ["n2", "n3"]]


def test_why_gives_every_path(sandbox, registry, diamond):
    assert sandbox.stax("why", "base").stdout.replace(registry.prefix + "/", "").splitlines() == [
        "left:1.0.0 -> base:^1", "right:1.0.0 -> base:^1"]
    sandbox.stax("why", "bsae", code=1).says("did you mean base")


def test_why_is_bounded_on_a_dense_graph(sandbox):
    for level in range(30):
        for side in "ab":
            sandbox.manifest([f"../a{level + 1}", f"../b{level + 1}"] if level < 29 else [], under=f"{side}{level}")
    sandbox.manifest(["./a0", "./b0"])
    answer = sandbox.stax("why", "a29", "--json").json()
    assert (len(answer["paths"]), answer["total"]) == (50, 2 ** 29)


def test_with_a_current_lock_they_ask_nothing_and_write_nothing(sandbox, registry, diamond):
    before = snapshot(sandbox.project)
    with registry.recording() as requests:
        for command in (["tree"], ["why", "base"], ["inspect", "base"]):
            sandbox.stax(*command)
    assert requests == [] and snapshot(sandbox.project) == before


def test_inspect_shows_metadata_and_no_control_characters(sandbox, registry, diamond):
    text = sandbox.stax("inspect", registry.ref("base:^1"), cwd=sandbox.home).stdout
    assert diamond["base"]["digest"] in text and "MIT" in text and "red \\x1b[31m text" in text
    (build,) = sandbox.stax("inspect", "left", "--json").json()["builds"]
    assert build["dependencies"] == [registry.ref("base:^1")] and build["config"]["version"] == "1.0.0"
    sandbox.stax("inspect", registry.ref("base:9"), code=3)


def test_outdated_tells_what_fits_from_what_exists_and_what_moved(sandbox, registry, diamond):
    assert sandbox.stax("outdated", "--json").json() == {"packages": [], "notCompared": []}
    for version in ("1.1.0", "1.2.0", "2.0.0", "3.0.0-rc.1"):
        sandbox.publish(registry.ref(f"base:{version}"))
    sandbox.stax("yank", "base:1.2.0")
    moved = sandbox.publish(registry.ref("left:1.0.0"), {"other": ""}, flags=["--force"])

    rows = sandbox.stax("outdated", "--json").json()["packages"]

    assert [[row[key] for key in ("name", "locked", "fits", "newest", "movedTo")] for row in rows] == [
        ["base", "1.0.0", "1.1.0", "2.0.0", None], ["left", "1.0.0", "1.0.0", "1.0.0", moved]]
    assert sandbox.stax("outdated").stdout.splitlines()[1].split() == ["base", "1.0.0", "1.1.0", "2.0.0"]
