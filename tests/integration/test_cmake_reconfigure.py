"""A configure starts the helper when something that its answer depends on has changed, and only then."""

import os
import re
import shutil
from pathlib import Path

import pytest

from harness import Executable, image, layer, snapshot, stax_executable
from harness.cmake import CMake, compiled, config_package, expect, function_files, number_header, own_project
from harness.git import Repository

pytestmark = pytest.mark.uninstrumented  # Sanitizers do not run under strace.


def traced(cmake, *flags, **options):
    """Configures, and returns the names of the programs that CMake started, and the result."""
    log = cmake.sandbox.root / "execve.log"
    result = cmake.sandbox.run("strace", "-f", "--seccomp-bpf", "-e", "trace=execve", "-o", log, "cmake", "-S", ".",
                               "-B", cmake.folder, *flags, **options)
    return [Path(path).name for path in re.findall(r'execve\("([^"]+)"', log.read_text())[1:]], result


def asks(cmake, *flags, **options):
    return "stax" in traced(cmake, *flags, **options)[0]


def settle(cmake, **options):
    """Configures, and then shows that the next time starts nothing."""
    first = cmake.configure(**options)
    started, second = traced(cmake, **options)
    assert started == []
    return first, second


def edit(path, old, new):
    """Replaces text, and leaves the file's size and time as they were."""
    before, text = path.stat(), path.read_text()
    assert old in text and len(old) == len(new)
    path.write_text(text.replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def patch_to(name, number):
    return (f"--- a/include/{name}.h\n+++ b/include/{name}.h\n@@ -1 +1 @@\n"
            f"-#define {name.upper()} 1\n+#define {name.upper()} {number}\n")


def shown(name):
    """CMake code that prints a package's `number_header`."""
    return f'file(READ "${{{name}_SOURCE_DIR}}/include/{name}.h" text)\nmessage(STATUS "${{text}}")'


@pytest.fixture
def cmake(sandbox):
    """With Makefiles, CMake itself starts no process in a reconfigure."""
    cmake = CMake(sandbox, generator="Unix Makefiles")
    cmake.project(languages="NONE")
    return cmake


@pytest.fixture
def base(sandbox, registry):
    """The reference of a published package, which the manifest declares."""
    sandbox.publish(registry.ref("base:1"), number_header("base", 1))
    sandbox.manifest([registry.ref("base:1")])
    return registry.ref("base:1")


def publish_those_used_from_the_store(sandbox, registry):
    references = [registry.ref(f"{name}:1") for name in ("described", "config", "folder")]
    sandbox.publish(references[0], function_files("described", 1), targets=compiled("described"))
    sandbox.publish(references[1], config_package("config", "1", 1))
    sandbox.publish(references[2], number_header("folder", 1))
    return references


@pytest.mark.usefixtures("build_mode")
def test_an_unchanged_reconfigure_starts_no_process(cmake, sandbox, registry, base):
    sandbox.publish(registry.ref("built:1"), function_files("built", 1) | own_project("built"))
    sandbox.write(function_files("local", 1) | {"fix.patch": patch_to("base", 2)}, "odd [1] $name")
    sandbox.manifest([{"ref": base, "patches": ["fix.patch"]}], "odd [1] $name", name="local",
                     targets=compiled("local", sources=["**/*.c"]), system={"binaries": ["sh"]})
    sandbox.manifest([*publish_those_used_from_the_store(sandbox, registry), registry.ref("built:1"),
                      "./odd [1] $name"])
    cmake.project("find_package(folder 1 REQUIRED)", "find_package(config REQUIRED)",
                  *(expect(f"TARGET {name}::{name}") for name in ("described", "built", "local", "base")))
    settle(cmake)
    stored = {path: path.lstat().st_mtime_ns for path in sandbox.store.rglob("*")}

    for name in ("stax.yaml", "stax.lock", "odd [1] $name/fix.patch"):
        (sandbox.project / name).touch()
    sandbox.write(function_files("local", 2), "odd [1] $name")

    assert traced(cmake, env={"UNRELATED": "1"})[0] == []
    assert {path: path.lstat().st_mtime_ns for path in sandbox.store.rglob("*")} == stored


@pytest.mark.parametrize("pretence", ["", "set(CMAKE_VERSION 4.4)"], ids=["on demand", "at once"])
def test_find_package_gets_the_packages_of_every_earlier_call(cmake, sandbox, registry, base, pretence):
    sandbox.publish(registry.ref("extra:1"), number_header("extra", 1))
    sandbox.manifest([base, registry.ref("extra:1")])
    sandbox.build()  # The first call reads what it leaves out, once that is in the store.
    sandbox.write({"CMakeLists.txt": "stax_add_packages(PACKAGES base)\n"}, "first")
    cmake.project("find_package(BASE 1 REQUIRED)", "stax_add_packages()", "find_package(Extra 1 MODULE REQUIRED)",
                  expect("TARGET BASE::BASE AND TARGET Extra::Extra"),
                  call=f"{pretence}\nadd_subdirectory(first)", languages="NONE")

    settle(cmake)


def test_a_new_build_folder_copies_nothing_from_the_store(cmake, sandbox, registry):
    sandbox.write({"fix.patch": patch_to("folder", 2)})
    described, config, folder = publish_those_used_from_the_store(sandbox, registry)
    sandbox.manifest([described, config, {"ref": folder, "patches": ["fix.patch"]}])
    packages = sandbox.build()
    stored = snapshot(sandbox.store / "v1/packages")
    cmake.project(*(expect(f'{name}_SOURCE_DIR MATCHES "^{sandbox.store}/"') for name in packages))

    cmake.configure()

    assert snapshot(sandbox.store / "v1/packages") == stored
    assert not {content for content in stored.values() if content} & set(snapshot(cmake.folder).values())


def test_the_manifest_the_lock_and_a_patch_count_by_content(cmake, sandbox, registry, base):
    first = sandbox.build()["base"]["digest"]
    second = sandbox.publish(base, number_header("base", 2), flags=["--force"])
    sandbox.write({"fix.patch": patch_to("base", 3), "new.patch": patch_to("base", 4)})
    cmake.project(shown("base"), languages="NONE")
    settle(cmake)

    edit(sandbox.project / "stax.lock", first, second)
    assert "BASE 2" in settle(cmake)[0].stdout
    edit(sandbox.project / "stax.lock", second, first)
    sandbox.manifest([{"ref": base, "patches": ["fix.patch"]}])
    assert "BASE 3" in settle(cmake)[0].stdout
    edit(sandbox.project / "stax.yaml", "fix.patch", "new.patch")
    assert "BASE 4" in settle(cmake)[0].stdout
    edit(sandbox.project / "new.patch", "BASE 4", "BASE 5")
    assert "BASE 5" in settle(cmake)[0].stdout


def relink(link, target):
    link.unlink()
    link.symlink_to(target)


LOCAL_CHANGES = {
    "its manifest": lambda top: edit(top / "described/stax.yaml", "ONE", "TWO"),
    "a new manifest": lambda top: (top / "plain/stax.yml").write_text("version: 2.0.0"),
    "a new source": lambda top: (top / "described/src/deep/er/b.c").touch(),
    "a lost source": lambda top: (top / "described/src/a.c").unlink(),
    "a lost tool": lambda top: (top / "described/tool").unlink(),
    "a lost include folder": lambda top: shutil.rmtree(top / "described/include"),
    "a new library": lambda top: (top / "plain/lib/libb.a").touch(),
    "a library that leaves": lambda top: relink(top / "plain/lib/liba.so", top / "stax.yaml"),
    "a new config": lambda top: (top / "plain/lib/cmake/plain/plainConfig.cmake").touch(),
    "a new CMakeLists.txt": lambda top: (top / "plain/CMakeLists.txt").touch(),
    "a config's text": lambda top: edit(top / "config/lib/cmake/config/configConfig.cmake", "/opt/", "_opt_"),
    "a link to another folder": lambda top: relink(top / "link", "second"),
    "a file under a patch": lambda top: edit(top / "patched/notes", "one", "two"),
    "a run bit under a patch": lambda top: (top / "patched/notes").chmod(0o755),
    "a new file under a patch": lambda top: (top / "patched/include/.new").touch(),
}


@pytest.mark.parametrize("change", LOCAL_CHANGES)
def test_a_change_in_a_local_package(cmake, sandbox, change):
    sandbox.write({"src/a.h": "", "src/a.c": "", "src/deep/er/a.c": "", "include/a.h": "", "tool": ""}, "described")
    sandbox.manifest(under="described", tools={"tool": "tool"},
                     targets=compiled("described", sources=["src/**/*.c"], defines=["ONE"]))
    sandbox.write({"lib/real": "", "lib/cmake/plain/notes": ""}, "plain")
    (sandbox.project / "plain/lib/liba.so").symlink_to("real")
    sandbox.write(config_package("config", "1", 1, 'set(where "/opt/config")'), "config")
    sandbox.write({"first/a": "", "second/a": "", "fix.patch": patch_to("patched", 2)})
    (sandbox.project / "link").symlink_to("first")
    sandbox.write(number_header("patched", 1) | {"notes": "one"}, "patched")
    sandbox.manifest(["./described", "./plain", "./config", "./link", {"path": "./patched", "patches": ["fix.patch"]}])
    settle(cmake)

    LOCAL_CHANGES[change](sandbox.project)

    assert asks(cmake, code=None)


def test_the_members_of_a_workspace_and_what_they_declare(cmake, sandbox, base):
    sandbox.manifest(workspace=["libs/*"])
    sandbox.manifest(under="libs/app")
    sandbox.manifest(["../../outside"], "libs/other")
    sandbox.manifest(under="outside")
    cmake.project(languages="NONE", under="libs/app")
    settle(cmake, cwd="libs/app")

    sandbox.manifest([base], "outside")
    settle(cmake, cwd="libs/app")
    assert base in sandbox.lock()
    sandbox.manifest(under="libs/new")
    settle(cmake, cwd="libs/app")
    assert "./libs/new" in sandbox.lock()


def test_a_manifest_that_appears_nearer_or_claims_the_project(cmake, sandbox, base):
    cmake.project(languages="NONE", under="app")
    settle(cmake, cwd="app")

    sandbox.manifest(under="app")
    settle(cmake, cwd="app")
    assert sandbox.lock("app") == {}
    sandbox.manifest(workspace=["app"])
    settle(cmake, cwd="app")
    assert list(sandbox.lock()) == ["./app"]


@pytest.mark.parametrize("name", ["CI", "HOME", "STAX_CACHE_DIR", "STAX_CONFIG", "STAX_LAYOUT", "STAX_NO_SYSTEM_CHECK",
                                  "XDG_CACHE_HOME", "XDG_CONFIG_HOME"])
def test_a_change_in_the_environment(cmake, sandbox, name):
    sandbox.manifest()
    store_at_home = {"XDG_CACHE_HOME": ""}
    settle(cmake, env=store_at_home)

    assert asks(cmake, env=store_at_home | {name: sandbox.root / "other"}, code=None)


def test_credentials_stay_out_of_the_build_folder(cmake, base):
    settle(cmake, env={"STAX_USERNAME": "user", "STAX_PASSWORD": "sesame"})

    assert not [name for name, content in snapshot(cmake.folder).items() if content and b"sesame" in content]


def test_a_change_in_the_settings_or_the_call(cmake, sandbox, base):
    settle(cmake)

    for flag in ("FROZEN=ON", "STRICT_PEERS=ON", "PLATFORM=linux/riscv64", f"CACHE_DIR={sandbox.root}/a", "OFFLINE=ON"):
        assert [asks(cmake, f"-DSTAX_{flag}"), asks(cmake)] == [True, False]
    cmake.project(expect("NOT DEFINED ENV{STAX_CACHE_DIR}"), call="stax_add_packages(PACKAGES base)", languages="NONE")
    assert [asks(cmake), asks(cmake)] == [True, False]
    for retries in (1, 2):
        sandbox.configure(network={"retries": retries})
        assert [asks(cmake), asks(cmake)] == [True, False]


def test_every_refresh_asks_the_registry(cmake, sandbox, base):
    cmake.project(shown("base"), languages="NONE")

    for number in (2, 3):
        sandbox.publish(base, number_header("base", number), flags=["--force"])
        assert f"BASE {number}" in cmake.configure("-DSTAX_REFRESH_LOCK=ON").stdout


@pytest.mark.parametrize("named", ["bin/stax", "script/stax"])
def test_a_helper_that_was_replaced(cmake, sandbox, named):
    sandbox.manifest()
    helper = sandbox.write({}, sandbox.root / "bin") / "stax"
    shutil.copy(stax_executable(), helper)
    sandbox.write({"script/stax": Executable(f'#!/bin/sh\nexec "{helper}" "$@"\n')}, sandbox.root)
    sandbox.env["STAX"] = str(sandbox.root / named)
    settle(cmake)

    shutil.copy(stax_executable(), helper)

    assert [asks(cmake), asks(cmake), asks(cmake, env={"STAX": stax_executable()})] == [True, False, True]


def test_a_store_that_was_cleaned_or_collected(cmake, sandbox, base):
    cmake.project(shown("base"), languages="NONE")
    settle(cmake)

    sandbox.stax("cache", "gc")
    assert not asks(cmake)
    sandbox.stax("cache", "clean", "base")
    assert [asks(cmake), asks(cmake)] == [True, False]
    away = cmake.folder.rename(sandbox.root / "away")
    sandbox.stax("cache", "gc")
    away.rename(cmake.folder)
    assert [asks(cmake), asks(cmake)] == [True, False]


def test_a_store_that_another_project_refilled_learns_of_the_build_folder(cmake, sandbox, base):
    settle(cmake)
    shutil.rmtree(sandbox.store)
    sandbox.stax("build")
    shutil.rmtree(sandbox.project / ".stax")

    cmake.configure()
    sandbox.stax("cache", "gc")

    assert list(sandbox.store.rglob("base.h"))


@pytest.mark.parametrize("file", ["runtime.cmake", "call-1/packages.cmake", "call-1/redirects.cmake",
                                  "call-1/record.cmake"])
def test_generated_files_that_were_changed_are_written_again(cmake, base, file):
    settle(cmake)

    (cmake.folder / "_stax" / file).write_text("damaged(")

    settle(cmake)


def test_a_failure_repeats_until_it_is_repaired(cmake, sandbox, registry, base):
    settle(cmake)
    sandbox.manifest([base, registry.ref("late:1")])

    for _ in range(2):
        cmake.refusal().says(registry.ref("late:1"))
    sandbox.publish(registry.ref("late:1"))
    settle(cmake)


def test_warnings_repeat_as_they_were(cmake, sandbox, registry):
    sandbox.publish(registry.ref("base:1.0.0"))
    sandbox.write(config_package("odd", "1", 1, 'set(where "/opt/${HOME}@x@\\\\")'), "odd")
    sandbox.manifest([registry.ref("base:^1"), {"ref": registry.ref("absent:1"), "optional": True}, "./odd"])
    sandbox.stax("build")

    first, second = settle(cmake)

    assert second.says("absent:1", "${HOME}@x@").stderr == first.stderr


def test_programs_are_looked_for_each_time(cmake, sandbox):
    sandbox.manifest(system={"binaries": ["needed"], "optional": {"binaries": ["welcome"]}})
    folder = sandbox.write({"needed": Executable("")}, sandbox.root / "bin")
    sandbox.env["PATH"] += f":{folder}"
    settle(cmake)[1].says("welcome")

    sandbox.write({"welcome": Executable("")}, folder)
    assert "welcome" not in settle(cmake)[0].stderr
    (folder / "needed").chmod(0o644)
    cmake.refusal().says("needed")


def test_a_version_is_asked_each_time(cmake, sandbox):
    sandbox.manifest(system={"binaries": ["needed >=2"]})
    folder = sandbox.write({"needed": Executable("#!/bin/sh\necho $VERSION\n")}, sandbox.root / "bin")
    sandbox.env["PATH"] += f":{folder}"
    cmake.configure(env={"VERSION": "2.0"})

    cmake.refusal(env={"VERSION": "1.0"}).says("found 1.0.0")


@pytest.mark.parametrize("kind", ["below a folder", "git"])
def test_a_frozen_subproject_takes_nothing_that_no_lock_has(cmake, sandbox, registry, base, kind):
    if kind == "git":
        repository = Repository(sandbox, "extra.git")
        repository.commit(number_header("extra", 1), "v1.0.0")
        sandbox.manifest([{"git": repository.url, "version": "^1"}], "sub")
    else:
        sandbox.publish(registry.ref("extra:1.0.0"), number_header("extra", 1))
        sandbox.manifest([registry.ref("extra:^1")], "sub/loc")
        sandbox.manifest(["./loc"], "sub")
    cmake.project(languages="NONE", under="sub")
    cmake.project("add_subdirectory(sub)", languages="NONE")
    sandbox.stax("build")

    cmake.refusal("-DSTAX_FROZEN=ON").says("extra", "neither")
    sandbox.stax("build", cwd=sandbox.project / "sub")
    assert "neither" not in cmake.configure("-DSTAX_FROZEN=ON").stderr


def test_a_subproject_asks_the_registry_until_it_has_a_lock(cmake, sandbox, registry, base):
    def publish_extra(number):
        sandbox.publish(registry.ref("extra:1"), number_header("extra", number), flags=["--force"])

    sandbox.manifest([base, registry.ref("extra:1")], "sub")
    cmake.project(shown("extra"), languages="NONE", under="sub")
    cmake.project("add_subdirectory(sub)", languages="NONE")
    for number in (1, 2):
        publish_extra(number)
        assert f"EXTRA {number}" in cmake.configure().says("neither").stdout

    for number in (3, 4):
        publish_extra(number)
        sandbox.stax("build", "--refresh-lock", cwd="sub")
        assert f"EXTRA {number}" in settle(cmake)[0].stdout


def test_an_edit_while_the_helper_runs_is_not_missed(cmake, sandbox, server):
    content = layer(number_header("slow", 1))
    slow = server.serve("slow:1", image(content))
    sandbox.manifest([slow])
    server.on(f".*/{content.digest}", lambda _: sandbox.manifest([{"ref": slow, "as": "renamed"}]) and None)
    cmake.configure()
    cmake.project(expect("TARGET renamed::renamed"), languages="NONE")

    cmake.configure()
