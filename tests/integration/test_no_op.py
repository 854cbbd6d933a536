"""What stax does when there is nothing to do, seen through strace."""

import re
import shutil

import pytest

from harness import snapshot, stax_executable
from harness.paths import build_setting

pytestmark = pytest.mark.uninstrumented  # Sanitizers do not run under strace.

SLOW_LIBRARIES = ("libcurl", "libarchive")
CHANGING_CALLS = ("mkdir|rmdir|rename|unlink|link|symlink|mknod|creat|f?truncate|f?chmod|[fl]?chown|utime|fallocate"
                  "|[fl]?setxattr")


@pytest.fixture
def built(sandbox, registry):
    """A built project that needs `lib`, which needs `base`, and the local package `util`."""
    sandbox.publish(registry.ref("base:2.0.0"))
    sandbox.publish(registry.ref("lib:1.0.0"), packages=[registry.ref("base:2.0.0")], env={"LIB_HOME": "${root}"})
    sandbox.manifest([], "util")
    sandbox.manifest([registry.ref("lib:1.0.0"), "./util"])
    sandbox.stax("build")


@pytest.fixture
def loads_on_demand():
    if build_setting("STAX_LOAD_ON_DEMAND").upper() in ("OFF", "NO", "FALSE", "N", "0"):
        pytest.skip("this stax was built with STAX_LOAD_ON_DEMAND=OFF")


def traced(sandbox, *arguments, **options):
    """The system calls of one run, one a line."""
    log = sandbox.root / "strace.log"
    sandbox.run("strace", "-f", "-qq", "-o", log, stax_executable(), *arguments, **options)
    return [line.split(maxsplit=1)[1] for line in log.read_text().splitlines()]


def matching(calls, pattern):
    return [call for call in calls if re.match(pattern, call)]


def writes(calls):
    return matching(calls, rf"({CHANGING_CALLS})\w*\(|open\w*\(.*O_(WRONLY|RDWR|CREAT|TRUNC)")


def connections(calls):
    return matching(calls, r"(socket|connect)\(")


def threads(calls):
    return matching(calls, r"(clone3?|v?fork)\(")


def slow_libraries(calls):
    return [library for library in SLOW_LIBRARIES if matching(calls, rf"open.*/{library}\.so")]


def has_nothing_to_do(sandbox, *flags, **options):
    calls = traced(sandbox, "build", *flags, **options)
    return connections(calls) + writes(calls) == []


def state(sandbox):
    """All that a build makes, other than the note that holds times."""
    files = snapshot(sandbox.project) | snapshot(sandbox.store)
    return {name: content for name, content in files.items() if name != "v1/unsynced"}


def test_the_trace_shows_work(sandbox, built):
    calls = traced(sandbox, "build", "--no-cache")
    assert writes(calls) and connections(calls) and threads(calls)
    assert slow_libraries(calls) == list(SLOW_LIBRARIES)


@pytest.mark.parametrize("command", ["--version", "build", "build --frozen", "build --json", "tree", "why base", "env",
                                     "exec -- true"])
def test_no_request_no_write_and_no_slow_library(sandbox, registry, built, loads_on_demand, command):
    with registry.recording() as requests:
        calls = traced(sandbox, *command.split())
    assert requests == []
    assert connections(calls) + writes(calls) + threads(calls) + slow_libraries(calls) == []


@pytest.mark.parametrize("soname, package", [("libcurl.so.4", "libcurl4"), ("libarchive.so.13", "libarchive13")])
@pytest.mark.parametrize("fault", ["not a library", "another library"])
def test_a_broken_library_stops_only_what_needs_it(sandbox, built, loads_on_demand, soname, package, fault):
    folder = sandbox.write({soname: "", "empty.c": ""}, sandbox.root / "libraries")
    if fault == "another library":
        sandbox.run("gcc", "-shared", "empty.c", "-o", soname, cwd=folder)
    broken = {"LD_LIBRARY_PATH": folder}
    sandbox.stax("build", "--no-cache", env=broken, code=2).says(f"cannot load {soname}", f"apt-get install {package}")
    assert list(sandbox.build(env=broken)) == ["base", "lib", "util"]


@pytest.mark.parametrize("flags, env", [([], {}), (["--json"], {}), (["--quiet"], {}), (["--frozen", "--offline"], {}),
                                        (["--no-frozen", "--verbose"], {}), ([], {"CI": "true"})])
def test_a_build_with_nothing_to_do_still_warns(sandbox, registry, built, flags, env):
    sandbox.manifest([registry.ref("lib:^1"), "./util", {"ref": registry.ref("nothing:1"), "optional": True}])
    sandbox.stax("build")
    assert has_nothing_to_do(sandbox, *flags, env=env)
    idle = sandbox.stax("build", *flags, env=env)
    shutil.rmtree(sandbox.project / ".stax")
    assert idle == sandbox.stax("build", *flags, env=env)
    assert idle.stderr.count("warning: ") == (0 if "--quiet" in flags else 1)
    assert "floating" not in idle.stderr


@pytest.mark.parametrize("command", ["add ./more", "remove util", "update", "build --no-cache", "build --refresh-lock"])
def test_what_builds_leaves_nothing_for_the_next_build_to_write(sandbox, built, command):
    sandbox.manifest([], "more")
    sandbox.stax(*command.split())
    assert has_nothing_to_do(sandbox)


def test_contents_count_and_times_do_not(sandbox, built):
    sandbox.run("touch", "stax.yaml", "stax.lock", "util/stax.yaml", "util/new.h")
    assert has_nothing_to_do(sandbox)
    sandbox.run("cp", "-p", "stax.yaml", "old.yaml")
    sandbox.write({"stax.yaml": sandbox.read("stax.yaml").replace("./util", "./utix")})
    sandbox.run("touch", "-r", "old.yaml", "stax.yaml")
    sandbox.stax("build", code=1).says("utix")


@pytest.mark.parametrize("damage", [
    "rm stax.lock", ": > stax.lock", "rm .stax/packages/lib", "ln -sfn /usr .stax/packages/util",
    "rm -r .stax/packages", "echo {} > .stax/installed.json", "rm -rf $STORE/v1/packages/$LIB",
    "rm -f $STORE/v1/blobs/sha256/$LIB", "chmod u+w $STORE/v1/blobs/sha256/$LIB; echo >> $STORE/v1/blobs/sha256/$LIB",
    "rm $STORE/v1/labels/$LIB", "rm $STORE/v1/roots/*", "rm -rf $STORE", "$STAX build --copy"])
def test_damage_is_repaired(sandbox, built, damage):
    before = state(sandbox)
    lib = sandbox.installed("lib").resolve().name
    sandbox.run("sh", "-ec", damage, env={"STORE": sandbox.store, "LIB": lib, "STAX": stax_executable()})
    assert state(sandbox) != before
    sandbox.stax("build")
    assert state(sandbox) == before
    assert has_nothing_to_do(sandbox)


@pytest.mark.parametrize("change, code, said", [
    ("echo 'bad: 1' >> stax.yaml", 1, "unknown key 'bad'"),
    ("echo 'bad: 1' >> util/stax.yaml", 1, "unknown key 'bad'"),
    ("touch util/stax.yml", 1, "both stax.yaml and stax.yml"),
    ("rm -r util", 1, "there is no folder"),
    ("echo '<<<<<<< ours' >> stax.lock", 1, "merge markers"),
    ("echo 'workspace: [project, gone]' > ../stax.yaml", 1, "no folder ./gone"),
    ("mv stax.yaml ../elsewhere.yaml; ln -s ../elsewhere.yaml stax.yaml", 1, "there is no folder"),
    ("echo 'system: {binaries: [no-such-program]}' >> util/stax.yaml", 2, "no-such-program")])
def test_a_change_that_breaks_the_build_is_reported(sandbox, built, change, code, said):
    sandbox.run("sh", "-ec", change)
    sandbox.stax("build", code=code).says(said)


def test_copies_stay_copies(sandbox, built):
    sandbox.stax("build", "--copy")
    assert not sandbox.installed("lib").is_symlink()


def test_a_copied_project_builds_for_itself(sandbox, built):
    copy = shutil.copytree(sandbox.project, sandbox.root / "copy", symlinks=True)
    assert sandbox.build(cwd=copy)["util"]["path"] == str(copy / "util")


def test_a_link_on_the_way_to_a_local_package(sandbox):
    for name in ("one", "two"):
        sandbox.write({"lib.h": ""}, name)
    sandbox.manifest([{"path": "./current", "as": "lib"}])
    for name in ("one", "two"):
        sandbox.run("ln", "-sfn", name, "current")
        assert sandbox.build()["lib"]["path"] == str(sandbox.project / name)
        assert has_nothing_to_do(sandbox)


@pytest.mark.parametrize("local", [False, True])
def test_an_edited_patch(sandbox, registry, local):
    sandbox.push(registry.ref("lib:1"), sandbox.write({"value": "1\n"}, "lib"))
    sandbox.manifest([({"path": "./lib"} if local else {"ref": registry.ref("lib:1")}) | {"patches": ["fix.patch"]}])
    for value in ("2\n", "3\n"):
        sandbox.write({"fix.patch": f"--- a/value\n+++ b/value\n@@ -1 +1 @@\n-1\n+{value}"})
        sandbox.stax("build")
        assert sandbox.read(sandbox.installed("lib") / "value") == value
        assert has_nothing_to_do(sandbox)


def test_a_git_checkout_that_has_left_the_store(sandbox):
    origin = sandbox.write({"lib.h": ""}, sandbox.root / "lib")
    sandbox.run("sh", "-ec", "git init; git add .; git -c user.name=t -c user.email=t@example.invalid commit -m one",
                cwd=origin)
    sandbox.manifest([{"git": f"file://{origin}"}])
    sandbox.stax("build")
    assert has_nothing_to_do(sandbox)
    sandbox.stax("cache", "clean", "lib")
    sandbox.stax("build")
    assert (sandbox.installed("lib") / "lib.h").exists()


def test_system_dependencies_are_checked_every_time(sandbox, registry):
    programs = sandbox.root / "programs"
    programs.mkdir()
    (programs / "needed").symlink_to(shutil.which("true"))
    sandbox.publish(registry.ref("lib:1"), system={"binaries": ["needed"]})
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.stax("build", env={"PATH": programs})
    (programs / "needed").unlink()
    sandbox.stax("build", env={"PATH": programs}, code=2).says("needed")


def test_a_new_member_of_a_workspace(sandbox):
    sandbox.manifest(workspace=["libs/*"])
    for names in (["one"], ["one", "two"]):
        sandbox.manifest([], f"libs/{names[-1]}")
        assert list(sandbox.build()) == names
