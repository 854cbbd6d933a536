"""The arguments of stax_add_packages(), the STAX_* variables, and several calls in one build."""

import shlex
import time

import pytest

from harness import image, layer
from harness.cmake import compiled, expect, function_files, number_header, own_project, printing
from harness.compiling import compiled_in


def publish_number(sandbox, registry, name, number=1, **options):
    """Publishes <name>:1, over what had that tag."""
    sandbox.publish(registry.ref(f"{name}:1"), number_header(name, number), flags=["--force"], **options)
    return registry.ref(f"{name}:1")


def digests(sandbox):
    return [entry["digest"] for entry in sandbox.lock().values()]


def test_manifest_and_packages(cmake, sandbox, registry):
    base, unwanted = publish_number(sandbox, registry, "base"), publish_number(sandbox, registry, "unwanted")
    wanted = publish_number(sandbox, registry, "wanted", packages=[base])
    sandbox.manifest([wanted, unwanted], "deps")
    cmake.project(expect("TARGET wanted::wanted AND TARGET base::base AND NOT TARGET unwanted::unwanted"),
                  call="stax_add_packages(MANIFEST deps/stax.yaml PACKAGES wanted)", languages="NONE")

    cmake.configure()

    assert sorted(sandbox.lock("deps")) == [base, unwanted, wanted]
    assert not list(sandbox.store.rglob("unwanted.h"))


@pytest.mark.parametrize("arguments, facts", [
    ("PACKAGES bsae", ["bsae", "base"]),
    ("MANIFEST absent.yaml", ["absent.yaml"]),
    ("FROZN", ["FROZN", "FROZEN"]),
    ("MANIFEST", ["cannot use 'MANIFEST'"]),
])
def test_bad_arguments(cmake, sandbox, registry, arguments, facts):
    sandbox.manifest([publish_number(sandbox, registry, "base")])
    cmake.project(call=f"stax_add_packages({arguments})", languages="NONE")

    cmake.refusal().says(*facts)


@pytest.mark.parametrize("arguments, flags, env", [
    ("FROZEN", [], {}),
    ("", ["-DSTAX_FROZEN=ON"], {}),
    ("", [], {"CI": "true"}),
])
def test_frozen_refuses_a_stale_lock_until_it_is_switched_off(cmake, sandbox, registry, arguments, flags, env):
    first, second = publish_number(sandbox, registry, "first"), publish_number(sandbox, registry, "second")
    sandbox.manifest([first])
    sandbox.stax("build")
    cmake.project(call=f"stax_add_packages({arguments})", languages="NONE")
    cmake.configure(*flags, env=env)
    sandbox.manifest([first, second])

    cmake.refusal(env=env).says("exit 4", second)
    assert list(sandbox.lock()) == [first]

    cmake.configure("-DSTAX_FROZEN=OFF", env=env)
    assert list(sandbox.lock()) == [first, second]


@pytest.mark.parametrize("arguments, flags", [("OFFLINE", []), ("", ["-DSTAX_OFFLINE=ON"])])
def test_offline_asks_nothing_and_names_what_is_missing(cmake, sandbox, registry, arguments, flags):
    sandbox.manifest([publish_number(sandbox, registry, "base")])
    sandbox.stax("build", env={"STAX_CACHE_DIR": sandbox.root / "full"})
    cmake.project(expect("TARGET base::base"), call=f"stax_add_packages({arguments})", languages="NONE")

    with registry.recording() as requests:
        cmake.refusal(*flags).says("exit 3", registry.ref("base"))
        cmake.configure(f"-DSTAX_CACHE_DIR={sandbox.root / 'full'}")

    assert requests == []


def test_refresh_lock_holds_for_one_configure(cmake, sandbox, registry):
    def move_tags(number):
        return [publish_number(sandbox, registry, name, number) for name in ("a", "b", "c")]

    def moved_by(*flags):
        before = digests(sandbox)
        cmake.configure(*flags)
        return [old != new for old, new in zip(before, digests(sandbox))]

    sandbox.manifest(move_tags(1))
    cmake.project(languages="NONE")
    cmake.configure()
    move_tags(2)

    assert moved_by("-DSTAX_REFRESH_LOCK=a;c") == [True, False, True]
    move_tags(3)
    assert moved_by() == [False, False, False]
    assert moved_by("-DSTAX_REFRESH_LOCK=ON") == [True, True, True]
    move_tags(4)
    assert moved_by() == [False, False, False]


def test_layout_and_cache_dir(cmake, sandbox, registry):
    layout, cache = sandbox.root / "my layout", sandbox.root / "my cache"
    sandbox.publish(registry.ref("base:1"), number_header("base", 4), flags=["--layout", layout])
    sandbox.manifest([registry.ref("base:1")])
    cmake.project(cmake.program(printing("base.h", "BASE"), "base::base"))

    cmake.configure(f"-DSTAX_LAYOUT={layout}", f"-DSTAX_CACHE_DIR={cache}")

    assert cmake.output() == "4"
    assert registry.requests() == []
    assert list(cache.rglob("base.h")) and not sandbox.store.exists()


def test_a_full_store_needs_no_request_in_a_new_build_folder(cmake, sandbox, registry):
    sandbox.manifest([publish_number(sandbox, registry, "base")])
    sandbox.stax("build")
    cmake.project(expect("TARGET base::base"), languages="NONE")

    with registry.recording() as requests:
        cmake.configure()

    assert requests == []


def test_calling_it_again_adds_each_package_once(cmake, sandbox, registry, build_mode):
    sandbox.publish(registry.ref("low:1"), function_files("low", 1) | own_project("low", "message(STATUS low-added)"))
    sandbox.publish(registry.ref("high:1"), function_files("high", "low() + 1", "low.h"), [registry.ref("low:1")],
                    targets=compiled("high"))
    sandbox.manifest([registry.ref("low:1"), registry.ref("high:1")])
    sandbox.write({"CMakeLists.txt": "stax_add_packages(PACKAGES low)\n"}, "first")
    cmake.project(expect("NOT TARGET high::high"), "stax_add_packages()", "stax_add_packages()",
                  expect('EXISTS "${low_SOURCE_DIR}/low.c"'), cmake.program(printing("high.h", "high()"), "high::high"),
                  call="add_subdirectory(first)")

    result = cmake.configure()

    expected = (0, ["high", "low"]) if build_mode == "cached" else (1, [])
    assert (result.stdout.count("low-added"), compiled_in(result)) == expected
    assert cmake.output() == "2"


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("root_calls", [
    "stax_add_packages()\nadd_subdirectory(sub)",
    "add_subdirectory(sub)\nstax_add_packages()",
], ids=["root first", "subproject first"])
def test_a_subproject_gets_the_roots_copy_and_its_own_for_the_rest(cmake, sandbox, registry, root_calls):
    def publish_common(number):
        sandbox.publish(registry.ref("common:1"), function_files("common", number), flags=["--force"],
                        targets=compiled("common"))

    publish_common(1)
    sandbox.manifest([registry.ref("common:1"), publish_number(sandbox, registry, "extra", 10)], "sub")
    sandbox.stax("build", cwd="sub")
    sub_lock = sandbox.read("sub/stax.lock")
    publish_common(2)
    publish_number(sandbox, registry, "extra", 20)
    sandbox.manifest([registry.ref("common:1")])
    sandbox.stax("build", "--refresh-lock")
    cmake.project(cmake.program(printing("common.h extra.h", "common()", "EXTRA"), "common::common extra::extra",
                                name="inner", under="sub"), under="sub")
    cmake.project(cmake.program(printing("common.h", "common()"), "common::common"), call=root_calls)

    assert (cmake.output(), cmake.output("sub/inner")) == ("2", "2 10")
    assert sandbox.read("sub/stax.lock") == sub_lock
    assert list(sandbox.lock()) == [registry.ref("common:1")]


def test_a_failure_stops_the_configure_with_staxs_own_message(cmake, sandbox, registry):
    sandbox.manifest([registry.ref("absent:1")])
    cmake.project("message(NOTICE went-on)", languages="NONE")
    own = " ".join(sandbox.stax("build", code=3).stderr.partition("error:")[2].split())

    result = cmake.refusal().says("exit 3", registry.ref("absent:1"), own)

    assert "went-on" not in result.stderr
    assert not (sandbox.project / "stax.lock").exists()


def test_progress_shows_while_a_download_is_under_way(cmake, sandbox, server):
    content, log = layer(number_header("slow", 1)), sandbox.root / "log"
    shown = []

    def hold_until_shown(_):
        deadline = time.monotonic() + 30
        while "quick" not in log.read_text() and time.monotonic() < deadline:
            time.sleep(0.01)
        shown.append(log.read_text())

    sandbox.manifest([server.serve("quick:1", image(layer({"a": ""}))), server.serve("slow:1", image(content))])
    server.on(f".*/{content.digest}", hold_until_shown)
    cmake.project(languages="NONE")

    sandbox.run("sh", "-c", f"cmake -G Ninja -B {shlex.quote(str(cmake.folder))} 2>{shlex.quote(str(log))}")

    assert "quick" in shown[0]
