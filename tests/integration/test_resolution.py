"""Order, cycles and depth, through a real registry."""

import pytest

from harness import layer, oci


def put_graph(registry, graph):
    """Publishes each name at tag 1. By hand, since `stax push` cannot publish a cycle or too deep a chain."""
    for name, dependencies in graph.items():
        references = [registry.ref(f"{each}:1") for each in dependencies]
        registry.put(f"{name}:1", oci.package(layer({"name": name}), dependencies=references, name=name, version="1"))


@pytest.mark.parametrize("jobs", [1, 8])
def test_depth_first_in_declaration_order_with_one_visit_each(sandbox, registry, jobs):
    graph = {"z": ["y", "shared"], "y": [], "a": ["shared", "b"], "b": ["y"], "shared": ["leaf"], "leaf": []}
    put_graph(registry, graph)
    sandbox.manifest([registry.ref("z:1"), registry.ref("a:1")])

    with registry.recording() as requests:
        packages = sandbox.build("-j", jobs)

    assert list(packages) == ["y", "leaf", "shared", "z", "b", "a"]
    assert {name: package["dependencies"] for name, package in packages.items()} == graph
    assert sorted(requests) == sorted(set(requests))


@pytest.mark.parametrize("loop", [["a"], ["a", "b", "c"]])
def test_a_cycle_is_printed_as_references(sandbox, registry, loop):
    closed = [*loop, loop[0]]
    put_graph(registry, {"entry": ["a"], **{name: [following] for name, following in zip(closed, closed[1:])}})
    sandbox.manifest([registry.ref("entry:1")])
    sandbox.stax("build", code=1).says("cycle", " -> ".join(registry.ref(f"{name}:1") for name in closed))
    assert not (sandbox.project / "stax.lock").exists()


def test_a_cycle_of_local_packages(sandbox):
    sandbox.manifest(["../b"], under="a")
    sandbox.manifest(["../a"], under="b")
    sandbox.manifest(["./a"])
    sandbox.stax("build", code=1).says("./a -> ./b -> ./a")


def test_32_levels_are_allowed_and_33_are_not(sandbox, registry):
    chain = [f"p{level}" for level in range(1, 34)]
    put_graph(registry, {name: chain[position + 1:position + 2] for position, name in enumerate(chain)})
    references = [registry.ref(f"{name}:1") for name in chain]

    sandbox.manifest([references[0]])
    sandbox.stax("build", code=1).says("32", *references)

    sandbox.manifest([references[1]])
    assert list(sandbox.build()) == chain[:0:-1]

    # The longest path counts, although all but its first package have been visited by then.
    sandbox.manifest([references[1], references[0]])
    sandbox.stax("build", code=1).says("32", *references)


def test_a_ladder_of_diamonds_is_not_walked_path_by_path(sandbox):
    def rung(level, start):
        return [f"{start}/left{level}", f"{start}/right{level}"] if level <= 32 else []

    for level in range(1, 33):
        for folder in rung(level, "."):
            sandbox.manifest(rung(level + 1, ".."), under=folder)
    sandbox.manifest(rung(1, "."))
    assert len(sandbox.build()) == 64


def test_the_first_error_is_the_first_in_declaration_order(sandbox, registry):
    put_graph(registry, {"a": ["b"], "b": ["c"], "c": ["deep-absent"]})
    sandbox.manifest([registry.ref("a:1"), registry.ref("direct-absent:1")])
    result = sandbox.stax("build", code=3).says(registry.ref("deep-absent:1"), registry.ref("c:1"))
    assert "direct-absent" not in result.stderr


def test_a_registry_package_cannot_declare_a_path(sandbox, registry):
    sandbox.manifest(under="secret")
    registry.put("lib:1", oci.package(layer({"a": ""}), dependencies=["./secret"], name="lib", version="1"))
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.stax("build", code=1).says(registry.ref("lib"), "./secret")
