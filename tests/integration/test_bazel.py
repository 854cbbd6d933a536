"""The WORKSPACE rules, under the real Bazel and against a real registry."""

import shutil

import pytest

from harness import CHECKOUT, Executable, Sandbox, debian_package, stax_executable
from harness.bazel import Bazel


@pytest.fixture(scope="module")
def shared_bazel(tmp_path_factory):
    with Bazel(Sandbox(tmp_path_factory.mktemp("bazel"))) as bazel:
        yield bazel


@pytest.fixture
def bazel(shared_bazel):
    shared_bazel.start_over()
    return shared_bazel


@pytest.fixture
def sandbox(bazel):
    return bazel.sandbox


def declare(sandbox, packages, **options):
    """Writes the manifest and its lock, and leaves the store empty, as on a colleague's machine."""
    folder = sandbox.manifest(packages, **options)
    sandbox.stax("build", cwd=folder)
    shutil.rmtree(sandbox.store, ignore_errors=True)
    shutil.rmtree(folder / ".stax", ignore_errors=True)


def printing(header, expression, form="%d"):
    return f'#include <cstdio>\n#include <{header}>\nint main() {{ std::printf("{form}", {expression}); }}\n'


def publish_number(sandbox, registry, name, number, **keys):
    """A package that is just an include folder. Its tag is the number that its header defines."""
    reference = registry.ref(f"{name}:{number}")
    sandbox.publish(reference, {f"include/{name}.h": f"#define {name.upper()} {number}\n"}, **keys)
    return reference


def test_cmake_and_bazel_build_one_program_from_one_lock(bazel, sandbox, registry):
    fmt, json = sandbox.root / "fmt", sandbox.root / "json"
    shutil.copytree(debian_package("libfmt-dev") / "include", fmt / "include")
    shutil.copytree(debian_package("nlohmann-json3-dev") / "include", json / "include")
    sandbox.manifest(under=fmt, targets={"fmt": {"includes": ["include"], "defines": ["FMT_HEADER_ONLY"]}})
    sandbox.push(registry.ref("fmt:9"), fmt)
    sandbox.push(registry.ref("json:3"), json)
    sandbox.publish(registry.ref("greeting:1"), {
        "include/greeting.h": "#include <string>\nstd::string greet(const char* person);\n",
        "src/greeting.cpp": """
            #include <greeting.h>
            #include <fmt/core.h>
            #include <nlohmann/json.hpp>
            std::string greet(const char* person) {
              return fmt::format("Hello, {}!", nlohmann::json::parse(person).at("name").get<std::string>());
            }""",
    }, [registry.ref("fmt:9"), registry.ref("json:3")],
        targets={"greeting": {"includes": ["include"], "sources": ["src/*.cpp"]}})
    declare(sandbox, [registry.ref("greeting:1")])
    lock = sandbox.read("stax.lock")
    bazel.program(printing("greeting.h", r'greet("{\"name\": \"stax\"}").c_str()', "%s"), "@stax//greeting")
    sandbox.write({"CMakeLists.txt": f"""
        cmake_minimum_required(VERSION 3.25)
        project(app LANGUAGES CXX)
        include("{CHECKOUT}/cmake/Stax.cmake")
        stax_add_packages()
        add_executable(app app/main.cpp)
        target_link_libraries(app PRIVATE greeting::greeting)"""})

    assert bazel.output() == "Hello, stax!"
    sandbox.run("cmake", "-S", ".", "-B", "out", "-G", "Ninja")
    sandbox.run("cmake", "--build", "out")
    assert sandbox.run(sandbox.project / "out/app").stdout == "Hello, stax!"

    assert sandbox.read("stax.lock") == lock
    assert not (sandbox.project / ".stax").exists()
    # The machine has both libraries too, so a build that ignored the packages would also have passed.
    by_bazel = next((sandbox.project / "bazel-bin/external/stax_greeting").rglob("greeting*.d")).read_text()
    for included in (by_bazel, sandbox.run("ninja", "-C", "out", "-t", "deps").stdout):
        for header in ("fmt/core.h", "nlohmann/json.hpp"):
            copies = [path for path in included.split() if path.endswith(header)]
            assert copies and not any(path.startswith("/usr/") for path in copies)


def test_a_package_is_fetched_when_needed_and_again_only_when_it_changes(bazel, sandbox, registry):
    base, unused = (publish_number(sandbox, registry, name, 1) for name in ("base", "unused"))
    top = registry.ref("top:1")
    sandbox.publish(top, {"include/top.h": "#include <base.h>\n#define TOP (10 * BASE)\n"}, [base])
    declare(sandbox, [top, unused])
    bazel.program(printing("top.h", "TOP"), "@stax//top")

    assert bazel.output() == "10"
    assert not bazel.repository("unused").exists()
    assert {path.name for path in sandbox.store.rglob("*.h")} == {"base.h", "top.h"}
    assert not any(path.is_symlink() for path in bazel.repository("top").rglob("*"))

    fetched = (bazel.repository("top") / "BUILD.bazel").stat().st_mtime_ns
    newer = sandbox.publish(registry.ref("base:2"), {"include/base.h": "#define BASE 2\n"})
    declare(sandbox, [unused, f"{registry.ref('base')}@{newer}", top])
    assert bazel.output() == "20"
    assert (bazel.repository("top") / "BUILD.bazel").stat().st_mtime_ns == fetched


def test_a_full_store_needs_no_request_and_a_second_build_no_helper(bazel, sandbox, registry):
    sandbox.manifest([publish_number(sandbox, registry, "stored", 7), "./near"])
    sandbox.write({"near/include/near.h": "#include <stored.h>\n"})
    sandbox.stax("build")
    bazel.program(printing("near.h", "STORED"), "@stax//near", "@stax//stored")
    calls = sandbox.project / "calls"
    sandbox.write({"helper": Executable(f'#!/bin/sh\necho "$1" >> {calls}\nexec {stax_executable()} "$@"\n')})
    env = {"STAX": sandbox.project / "helper"}

    with registry.recording() as requests:
        assert bazel.output(env=env) == "7"
    assert requests == []
    assert "bazel-package" in calls.read_text()
    calls.unlink()
    assert bazel.output(env=env) == "7"
    assert not calls.exists()


def test_what_is_private_stays_inside_a_package(bazel, sandbox, registry):
    secret = publish_number(sandbox, registry, "secret", 40)
    sandbox.publish(registry.ref("calc:1"), {
        "include/calc.h": 'extern "C" int calc();\n',
        "src/calc.c": '#include <math.h>\n#include <inner.h>\n#include <secret.h>\n#include "table.txt"\nint part();\n'
                      "int calc() { volatile double x = INNER; return SECRET + cbrt(x) * STEP + TABLE + part(); }\n",
        "src/table.txt": "#define TABLE 100\n",
        "part/part.cpp": 'static_assert(__cplusplus == 201703L);\nextern "C" int part() { return 1000; }\n',
        "inner/inner.h": "#define INNER 1\n",
    }, [secret], targets={
        "calc": {"includes": ["include"], "sources": ["src/*.c"], "link": ["m"], "defines": ["SHOWN=1"],
                 "private": {"includes": ["inner"], "defines": ["STEP=2"], "deps": ["secret", "part"]}},
        "part": {"sources": ["part/*.cpp"], "std": 17, "exported": False, "deps": []}})
    declare(sandbox, [{"ref": registry.ref("calc:1"), "as": "my-calc++"}])
    bazel.program("#if defined(STEP) || __has_include(<inner.h>) || __has_include(<secret.h>)\n#error leaked\n#endif\n"
                  + printing("calc.h", "calc() * SHOWN"), "@stax//my-calc++")

    assert bazel.output() == "1142"
    bazel("build", "@stax//my-calc++:calc")
    bazel("build", "@stax//my-calc++:part", code=1).says("no such target")


def test_prebuilt_libraries(bazel, sandbox, registry):
    folder = sandbox.write({"include/built.h": 'extern "C" int one();\nextern "C" int two();\n',
                            "one.c": "int one() { return 1; }", "two.c": "int two() { return 20; }"},
                           sandbox.root / "built")
    sandbox.run("sh", "-ec", """mkdir lib; cc -c -fPIC one.c; ar rcs lib/libone.a one.o
                cc -shared -fPIC -Wl,-soname,libtwo.so.2 -o lib/libtwo.so.2.0.1 two.c
                ln -s libtwo.so.2.0.1 lib/libtwo.so.2; ln -s libtwo.so.2 lib/libtwo.so""", cwd=folder)
    sandbox.manifest(under=folder, targets={"one": {"includes": ["include"], "library": "lib/libone.a"},
                                            "two": {"includes": ["include"], "library": "lib/libtwo.so"}})
    sandbox.push(registry.ref("built:1"), folder)
    declare(sandbox, [registry.ref("built:1")])
    bazel.program(printing("built.h", "one() + two()"), "@stax//built")

    assert bazel.output() == "21"


def test_odd_files_and_text_arrive_as_they_are(bazel, sandbox, registry):
    text = """a  b 'c' $(location d) $HOME é"""
    folder = sandbox.write({
        "in $(c)/odd.h": '#include <sub/é "q">\n#include <linked/plain>\n',
        'in $(c)/sub/é "q"': "", "in $(c)/sub/plain": "", "in $(c)/sub/BUILD": "not Starlark (",
        "a:b": "", "WORKSPACE": "not Starlark (", "odd": "", "files": "",
    }, sandbox.root / "odd")
    for name, target in {"in $(c)/linked": "sub", "dangling": "nowhere", "loop": "."}.items():
        (folder / name).symlink_to(target)
    sandbox.manifest(under=folder, targets={"odd": {"includes": ["in $(c)"], "defines": [f'TEXT="{text}\\"\\\\"']}})
    sandbox.push(registry.ref("odd:1"), folder)
    declare(sandbox, [registry.ref("odd:1")])
    bazel.program(printing("odd.h", "TEXT", "%s"), "@stax//odd")

    assert bazel("run", "//app").says("'a:b' of odd is left out").stdout == text + '"\\'
    assert bazel.files("odd") >= {"WORKSPACE", "odd", "files", "in $(c)/sub/plain", "in $(c)/linked/plain"}


def test_a_local_package_follows_edits(bazel, sandbox):
    def describe(factor):
        sandbox.manifest(under="libs/util", targets={
            "util": {"includes": ["."], "sources": ["*.cpp"], "defines": [f"FACTOR={factor}"]}})

    bazel.workspace(package="//app")
    sandbox.write({"util.h": "int util();\n", "util.cpp": "int util() { return 1; }\n"}, "libs/util")
    describe(1)
    bazel.program(printing("util.h", "util() * FACTOR"), "@stax//util")
    declare(sandbox, ["../libs/util"], under="app")
    assert bazel.output() == "1"

    sandbox.write({"libs/util/util.cpp": "int util() { return 2; }\n"})
    assert bazel.output() == "2"
    describe(10)
    assert bazel.output() == "20"

    sandbox.write({"util.cpp": "int more();\nint util() { return more(); }\n", "more.cpp": "int more() { return 3; }"},
                  "libs/util")
    bazel("sync", "--only=stax_util")
    assert bazel.output() == "30"


def test_the_lock_is_frozen(bazel, sandbox, registry):
    first, second = (publish_number(sandbox, registry, "frozen", number) for number in (1, 2))
    bazel.program(printing("frozen.h", "FROZEN"), "@stax//frozen")
    sandbox.manifest([first])
    bazel("build", "//app", code=1).says("stax.lock is missing", "stax build --no-frozen")
    assert not (sandbox.project / "stax.lock").exists()

    sandbox.stax("build", "--no-frozen")
    assert bazel.output() == "1"
    lock = sandbox.read("stax.lock")
    sandbox.manifest([second])
    bazel("build", "//app", code=1).says("stax.lock is stale", second, "stax build --no-frozen")
    assert sandbox.read("stax.lock") == lock

    sandbox.stax("build", "--no-frozen")
    assert bazel.output() == "2"


def test_a_broken_package_names_its_declaration_and_harms_no_other(bazel, sandbox, registry):
    good = publish_number(sandbox, registry, "good", 1)
    sandbox.publish(registry.ref("broken:1"), targets={"broken": {"sources": ["absent/*.c"]}})
    sandbox.publish(registry.ref("colon:1"), {"a:b.c": ""}, targets={"colon": {"sources": ["*.c"]}})
    sandbox.publish(registry.ref("own:1"), {"BUILD": ""})
    declare(sandbox, [good, *(registry.ref(f"{name}:1") for name in ("broken", "colon", "own"))])

    bazel("build", "@stax//good")
    bazel("build", "@stax//broken", code=1).says("absent/*.c", "stax.yaml:3:3")
    bazel("build", "@stax//colon", code=1).says("'a:b.c', which Bazel cannot carry", "stax.yaml:4:3")
    bazel("build", "@stax//own", code=1).says("targets: {own: ", "stax.yaml:5:3")


def test_a_layout_stands_in_for_the_registry(bazel, sandbox):
    sandbox.publish("example.invalid/laid:1", {"include/laid.h": "#define LAID 5\n"},
                    flags=["--layout", sandbox.project / "layout"])
    declare(sandbox, ["example.invalid/laid:1"], layout="layout")
    bazel.program(printing("laid.h", "LAID"), "@stax//laid")

    assert bazel.output() == "5"


def test_settings_reach_the_helper(bazel, sandbox, registry):
    declare(sandbox, [publish_number(sandbox, registry, "elsewhere", 3)])
    cache = sandbox.project / "cache"

    bazel("build", f"--repo_env=STAX_CACHE_DIR={cache}", "@stax//elsewhere")
    assert [path.name for path in cache.rglob("*.h")] == ["elsewhere.h"]
    assert not sandbox.store.exists()


def test_a_local_package_gains_a_manifest(bazel, sandbox):
    sandbox.write({"grown/include/grown.h": "#ifndef GROWN\n#define GROWN 1\n#endif\n"})
    declare(sandbox, ["./grown"])
    bazel.program(printing("grown.h", "GROWN"), "@stax//grown")
    assert bazel.output() == "1"

    sandbox.manifest(under="grown", targets={"grown": {"includes": ["include"], "defines": ["GROWN=2"]}})
    bazel("sync", "--only=stax")
    assert bazel.output() == "2"


def test_a_project_without_packages(bazel, sandbox):
    declare(sandbox, [])
    bazel.program(printing("cstdlib", "EXIT_SUCCESS"))
    assert bazel.output() == "0"


def test_where_the_helper_comes_from(bazel, sandbox):
    def helper(path):
        sandbox.write({path: Executable(f"#!/bin/sh\necho 'ran {path}' >&2\nexit 1\n")}, sandbox.root)
        return sandbox.root / path

    def query(**env):
        return bazel("query", "@stax//...", code=None, env={"STAX": None, "PATH": path} | env)

    declare(sandbox, [])
    rules = sandbox.root / "prefix/share/stax"
    shutil.copytree(CHECKOUT / "bazel", rules / "bazel")
    shutil.copy(CHECKOUT / "WORKSPACE", rules)
    bazel.workspace(rules)
    path = f"{helper('on-path/stax').parent}:{sandbox.env['PATH']}"

    query().says("ran on-path/stax")
    helper("prefix/bin/stax")
    query().says("ran prefix/bin/stax")
    query(STAX=helper("named/stax")).says("ran named/stax")
    query(STAX=sandbox.root / "absent").says("STAX is", "does not exist")
