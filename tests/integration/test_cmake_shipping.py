"""stax_install() and `stax licenses`."""

from zlib import ZLIB_RUNTIME_VERSION

import pytest

from harness import snapshot
from harness.cmake import function_files, number_header, own_project, printing
from harness.libraries import LIBRARIES, NO_DOWNLOADS

pytestmark = pytest.mark.newest_tools

INSTALL = ("install(TARGETS app)", "stax_install(TARGETS app)")
SHARED = {"cmake": {"options": {"BUILD_SHARED_LIBS": "ON"}}}


def install(cmake, *flags, **options):
    """Builds, and gives the installed tree after a move."""
    cmake.build()
    cmake("--install", cmake.folder, "--prefix", cmake.sandbox.root / "prefix", *flags, **options)
    return (cmake.sandbox.root / "prefix").rename(cmake.sandbox.root / "moved")


def run_alone(cmake, program):
    """Without the store and the build folder."""
    cmake.sandbox.run("rm", "-rf", cmake.sandbox.store, cmake.folder)
    return cmake.sandbox.run(program).stdout


def files_in(folder):
    return sorted(path for path, content in snapshot(folder).items() if content is not None)


@pytest.fixture
def chain(sandbox, registry):
    """The references of `base`, of `top`, which needs it, and of two more. All but `bare` have a licence."""
    def publish(name, files, **keys):
        sandbox.publish(registry.ref(f"{name}:1"), files, **keys)
        return registry.ref(f"{name}:1")

    base = publish("base", function_files("base", 3) | own_project("base") | {"COPYING": "base's"})
    top = function_files("top", "base() + 4", "base.h") | {"LICENSE.txt": "top's"}
    top |= own_project("top", "target_link_libraries(top PRIVATE base::base)")
    return [base, publish("top", top, packages=[base], license="MIT"),
            publish("unused", function_files("unused", 0) | own_project("unused") | {"LICENSE": "unused's"}),
            publish("bare", number_header("bare", 1))]


@pytest.fixture
def app(sandbox, cmake, chain):
    """The lines that build a program on `top`. The libraries are shared."""
    sandbox.manifest([*({"ref": reference, **SHARED} for reference in chain[:3]), chain[3]])
    return cmake.program(printing("top.h", "top()"), "top::top")


LICENCES = ["share/licenses/app/base/COPYING", "share/licenses/app/top/LICENSE.txt"]
LIBRARIES_OF_CHAIN = ["lib/app/libbase.so", "lib/app/libtop.so"]


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("libraries", [LIBRARIES_OF_CHAIN, []], ids=["shared", "static"])
def test_the_tree_has_what_the_program_links_and_no_more(sandbox, cmake, chain, app, libraries):
    if not libraries:
        sandbox.manifest(chain)
    cmake.project(app, *INSTALL)
    cmake.configure()
    tree = install(cmake)
    assert files_in(tree) == ["bin/app", *libraries, *LICENCES]
    assert run_alone(cmake, tree / "bin/app") == "7" and (tree / LICENCES[0]).read_text() == "base's"


@pytest.mark.release
@pytest.mark.usefixtures("build_mode")
def test_the_locked_zlib_is_loaded_although_the_machine_has_one(sandbox, cmake, registry):
    """The program loads it only through libpng. A patch makes it another version than the machine's."""
    zlib, libpng = (LIBRARIES[name].publish(sandbox, registry) for name in ("zlib", "libpng"))
    sandbox.write({"version.patch": "--- a/zutil.c\n+++ b/zutil.c\n@@ -28,3 +28,3 @@\n {\n-    return ZLIB_VERSION;\n"
                                    '+    return "1.2.99";\n }\n'})
    sandbox.manifest([{"ref": zlib, "patches": ["version.patch"], **SHARED}, {"ref": libpng, **SHARED}])
    cmake.project(cmake.program("""
        #include <dlfcn.h>
        #include <png.h>
        int main(void) {
          const char* (*version)(void) = (const char* (*)(void))dlsym(dlopen(0, RTLD_NOW), "zlibVersion");
          printf("%s %s", png_get_libpng_ver(0), version());
        }""", "libpng::libpng", "dl"), *INSTALL)
    cmake.configure(env=NO_DOWNLOADS)
    tree = install(cmake)
    assert run_alone(cmake, tree / "bin/app") == "1.6.39 1.2.99"
    assert {"share/licenses/app/libpng/LICENSE", "share/licenses/app/zlib/LICENSE"} <= set(files_in(tree))
    for shipped in tree.glob("lib/app/libz.so*"):
        shipped.unlink()
    assert sandbox.run(tree / "bin/app").stdout == f"1.6.39 {ZLIB_RUNTIME_VERSION}"


def test_the_licence_of_what_a_shared_library_holds_comes_from_the_build_cache(sandbox, cached, registry):
    base = cached.library("base", 3, files={"COPYING": ""})
    top = cached.library("top", "base()", "find_package(base REQUIRED)",
                         "target_link_libraries(top PRIVATE base::base)", headers="base.h")
    cached.declare([base, {"ref": top, **SHARED}], buildCache=registry.ref("cache"))
    cached.cmake.project(cached.cmake.program(printing("top.h", "top()"), "top::top"), *INSTALL)
    cached.configure(env={"STAX_BUILD_CACHE_PUSH": "1"})
    cached.use_new_store()
    assert cached.run() == ([], "3")
    assert files_in(install(cached.cmake)) == ["bin/app", "lib/app/libtop.so", "share/licenses/app/base/COPYING"]


def test_a_prebuilt_library(sandbox, cmake, registry):
    files = function_files("lib", 5)
    sandbox.publish(registry.ref("lib:1"), {"include/lib.h": files["include/lib.h"], "share/doc/lib/copyright": "",
                                            "lib/liblib.so": cmake.library("int lib() { return 5; }", "liblib.so")})
    sandbox.manifest([registry.ref("lib:1")])
    cmake.project(cmake.program(printing("lib.h", "lib()"), "lib::lib"), *INSTALL)
    cmake.configure()
    tree = install(cmake)
    assert files_in(tree) == ["bin/app", "lib/app/liblib.so", "share/licenses/app/lib/share/doc/lib/copyright"]
    assert run_alone(cmake, tree / "bin/app") == "5"


@pytest.mark.usefixtures("build_mode")
def test_links_through_a_library_of_the_project_that_follow_the_call(sandbox, cmake, app):
    sandbox.write(function_files("own", "top() + BARE", "top.h bare.h"))
    cmake.project(cmake.program(printing("own.h", "own()"), "own"), "stax_install(TARGETS app)",
                  "add_library(own SHARED own.c)", "target_include_directories(own PUBLIC include)",
                  "target_link_libraries(own PRIVATE top::top bare::bare)", "install(TARGETS app own)")
    cmake.configure()
    cmake.build()
    cmake("--install", cmake.folder, "--prefix", "prefix").says("bare has no licence file")
    assert run_alone(cmake, "prefix/bin/app") == "8"


@pytest.mark.usefixtures("build_mode")
def test_destdir_and_the_install_manifest(sandbox, cmake, app):
    cmake.project(app, *INSTALL)
    cmake.configure(f"-DCMAKE_INSTALL_PREFIX={sandbox.root}/opt")
    cmake.build()
    cmake("--install", cmake.folder, env={"DESTDIR": sandbox.root / "staged"})
    expected = [f"{sandbox.root}/opt/{path}" for path in ["bin/app", *LIBRARIES_OF_CHAIN, *LICENCES]]
    assert sorted((cmake.folder / "install_manifest.txt").read_text().split()) == expected
    assert not (sandbox.root / "opt").exists() and run_alone(cmake, f"{sandbox.root}/staged{expected[0]}") == "7"


@pytest.mark.usefixtures("build_mode")
def test_cpack_with_a_component(sandbox, cmake, app):
    cmake.project(app, "install(TARGETS app COMPONENT run)", "stax_install(TARGETS app COMPONENT run)",
                  "set(CPACK_ARCHIVE_COMPONENT_INSTALL ON)", "set(CPACK_PACKAGE_FILE_NAME app)",
                  "set(CPACK_COMPONENTS_ALL run)", "include(CPack)")
    cmake.configure()
    cmake.build()
    sandbox.run("cpack", "-G", "TGZ", cwd=cmake.folder)
    tree = sandbox.write({}, "unpacked")
    sandbox.run("tar", "-xf", cmake.folder / "app-run.tar.gz", cwd=tree)
    assert files_in(tree) == ["bin/app", *LIBRARIES_OF_CHAIN, *LICENCES] and run_alone(cmake, tree / "bin/app") == "7"


@pytest.mark.usefixtures("build_mode")
def test_a_program_in_another_place_needs_its_destination(cmake, app):
    cmake.project(app, "install(TARGETS app DESTINATION libexec/app)", "stax_install(TARGETS app)")
    cmake.configure()
    cmake.build()
    cmake("--install", cmake.folder, "--prefix", "prefix", code=1).says("DESTINATION")
    cmake.project(app, "install(TARGETS app DESTINATION libexec/app)",
                  "stax_install(TARGETS app DESTINATION libexec/app)")
    assert run_alone(cmake, install(cmake) / "libexec/app/app") == "7"


@pytest.mark.parametrize("call, fact", [("stax_install(app)", "it takes TARGETS"),
                                        ("stax_install(TARGETS absent)", "no target absent")])
def test_a_bad_call(cmake, app, call, fact):
    cmake.project(app, call)
    cmake.refusal().says(fact)


def test_licenses_lists_and_copies_them(sandbox, chain):
    sandbox.manifest([chain[1], {"ref": chain[2], "tool": True}, chain[3]])
    rows = sandbox.stax("licenses").says("bare has no licence file").stdout.splitlines()[1:]
    assert [row.split() for row in rows] == [
        ["base", "1", "COPYING"], ["top", "1", "MIT", "LICENSE.txt"], ["bare", "1"]]
    sandbox.stax("licenses", "--out", "notices")
    assert snapshot(sandbox.project / "notices") == {"base": None, "base/COPYING": b"base's", "top": None,
                                                     "top/LICENSE.txt": b"top's"}


def test_licence_files_of_a_subdir_and_links_that_leave_the_package(sandbox, registry):
    folder = sandbox.write({"LICENSES/MIT.txt": "", "license.h": "", "lib/include/lib.h": ""}, "published")
    (folder / "COPYING").symlink_to(sandbox.write({"secret": ""}) / "secret")
    sandbox.push(registry.ref("lib:1"), folder)
    sandbox.manifest([{"ref": registry.ref("lib:1"), "subdir": "lib"}])
    sandbox.stax("licenses", "--out", "notices")
    assert files_in(sandbox.project / "notices") == ["lib/LICENSES/MIT.txt"]
