"""Work that must not be repeated for each package. strace counts it, and the benchmark `scaling` times it."""

import pytest

from harness import image, layer, stax_executable

pytestmark = pytest.mark.uninstrumented  # Sanitizers do not run under strace.

NAMES = [f"p{number}" for number in range(12)]


def calls(sandbox, kinds, *arguments):
    log = sandbox.root / "strace.log"
    sandbox.run("strace", "-f", "-e", f"trace={kinds}", "-o", log, stax_executable(), *arguments)
    return log.read_text()


@pytest.fixture
def packages(sandbox, registry):
    for name in NAMES:
        registry.put(f"{name}:1", image(layer({"name": name})))
    sandbox.manifest([registry.ref(f"{name}:1") for name in NAMES])
    sandbox.stax("build")


@pytest.fixture
def members(sandbox):
    sandbox.manifest(workspace=["libs/*"])
    for name in NAMES:
        sandbox.manifest([], f"libs/{name}", version="1.0.0")


def test_vendoring_writes_the_index_once(sandbox, packages):
    assert calls(sandbox, "/^rename", "vendor", "layout").count('/index.json"') == 1


def test_pushing_a_workspace_writes_the_index_once(sandbox, registry, members):
    renames = calls(sandbox, "/^rename", "push", "--workspace", registry.prefix, "--layout", "layout")
    assert renames.count('/index.json"') == 1
    assert sandbox.read("layout/index.json").count(":1.0.0") == len(NAMES)


def test_running_in_each_member_reads_the_lock_once(sandbox, members):
    sandbox.stax("build")
    assert calls(sandbox, "openat", "exec", "--workspace", "--", "true").count('/stax.lock"') == 1


def test_the_hub_lists_no_folder_for_each_package(sandbox, packages):
    opened = calls(sandbox, "openat", "bazel-hub", "--name", "stax", "--manifest", "stax.yaml", "--lock", "stax.lock",
                   "--helper", "stax", "--out", sandbox.root / "hub", "--bazel-version", "9.0.0")
    listed = [line.split('"')[1] for line in opened.splitlines() if "O_DIRECTORY" in line and "/hub" in line]
    assert 0 < max(map(listed.count, listed)) < len(NAMES)
