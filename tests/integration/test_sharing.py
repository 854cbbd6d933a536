"""Many runs at once, in one store and in one project."""

import fcntl
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import snapshot
from harness.faults import leftovers

pytestmark = pytest.mark.sanitized

BUILDS = 8


@pytest.fixture
def packages(sandbox, registry):
    """The files of each published package, by reference."""
    files = {registry.ref(f"lib{number}:1"): {f"{index}.h": os.urandom(2000) for index in range(100)}
             for number in range(3)}
    for reference, content in files.items():
        sandbox.publish(reference, content)
    return files


def at_once(job, count=BUILDS):
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(job, range(count)))


def assert_installed(sandbox, packages, under="."):
    for number, files in enumerate(packages.values()):
        assert snapshot(sandbox.project / under / f".stax/packages/lib{number}") == files


def test_builds_share_an_empty_store(sandbox, packages):
    for number in range(BUILDS):
        sandbox.manifest(list(packages), f"p{number}")

    at_once(lambda number: sandbox.stax("build", cwd=f"p{number}"))

    for number in range(BUILDS):
        assert_installed(sandbox, packages, f"p{number}")
    assert len({sandbox.read(f"p{number}/stax.lock") for number in range(BUILDS)}) == 1
    assert len(list(sandbox.store.glob("v1/packages/*"))) == len(packages)
    assert not leftovers(sandbox)
    sandbox.stax("cache", "verify")


def test_builds_share_a_project(sandbox, packages):
    sandbox.manifest(list(packages))
    flags = [[], ["--copy"], ["--refresh-lock"], ["--no-cache"]]

    at_once(lambda number: sandbox.stax("build", *flags[number % len(flags)]))

    assert_installed(sandbox, packages)
    assert not leftovers(sandbox)
    sandbox.stax("check")


def test_no_edit_is_lost(sandbox):
    sandbox.manifest([])
    for number in range(BUILDS):
        sandbox.manifest([], f"p{number}")

    at_once(lambda number: sandbox.stax("add", f"./p{number}"))

    assert sorted(sandbox.build("--frozen")) == [f"p{number}" for number in range(BUILDS)]


def test_no_tag_is_lost_in_a_layout(sandbox, registry):
    references = [registry.ref(f"p{number}:1") for number in range(BUILDS)]

    at_once(lambda number: sandbox.publish(references[number], flags=["--layout", "layout"]))

    sandbox.manifest(references)
    assert len(sandbox.build("--layout", "layout")) == BUILDS


def test_gc_beside_builds(sandbox, packages):
    """Each project is deleted once it is checked, so that the next one needs what gc is about to remove."""
    def build_projects():
        for number in range(BUILDS):
            folder = sandbox.manifest(list(packages), f"p{number}")
            sandbox.stax("tree", cwd=folder)
            sandbox.stax("build", cwd=folder)
            assert_installed(sandbox, packages, folder)
            shutil.rmtree(folder)

    removed = 0
    with ThreadPoolExecutor(1) as pool:
        builds = pool.submit(build_projects)
        while not builds.done() or not removed:
            removed += len(sandbox.stax("cache", "gc", "--json").json()["packages"])
            if builds.done():
                builds.result()
    sandbox.stax("cache", "verify")


@pytest.mark.parametrize("command", [["build"], ["cache", "gc"]])
def test_the_temporary_of_a_running_stax_is_left_alone(sandbox, command):
    sandbox.manifest([])
    boot = open("/proc/sys/kernel/random/boot_id").read(8)
    temporary = sandbox.write({"half": ""}, sandbox.store / f"v1/staging/.stax-draft-{boot}-0")
    owner = os.open(temporary, os.O_RDONLY)
    fcntl.flock(owner, fcntl.LOCK_EX)

    sandbox.stax(*command)
    assert temporary.exists()

    os.close(owner)
    sandbox.stax(*command)
    assert not temporary.exists()


def test_the_temporary_of_another_machine_is_given_a_day(sandbox):
    sandbox.manifest([])
    temporary = sandbox.write({"half": ""}, sandbox.store / "v1/staging/.stax-draft-0ddba11e-0")

    sandbox.stax("build")
    assert temporary.exists()

    os.utime(temporary, (0, 0))
    sandbox.stax("build")
    assert not temporary.exists()
