"""Libraries of the machine and downloads that no entry declares."""

import re
import shutil

import pytest

from harness import Reply, tar
from harness.cmake import cannot_see, config_package, expect, function_files
from harness.compiling import cached_tags, compiled_in, exec_program, outcome, with_makefile
from harness.git import Repository

pytestmark = pytest.mark.newest_tools

# The machine has both, since stax itself is built with them.
USES_ZLIB = function_files("lib", "zlibVersion()[0] == '1'", "zlib.h") | {
    "lib.c": "#include <zlib.h>\n#if __has_include(<zstd.h>)\n#error zstd is in view\n#endif\n"
             "int lib(void) { return zlibVersion()[0] == '1'; }\n"}
LINKS = "target_link_libraries(lib PRIVATE {})".format
CMAKE_WAYS = {
    "find_package": ["find_package(ZLIB REQUIRED)", LINKS("ZLIB::ZLIB")],
    "a message": ["find_package(ZLIB)", "if(NOT ZLIB_FOUND)", 'message(FATAL_ERROR "no compression")', "endif()",
                  LINKS("ZLIB::ZLIB")],
    "pkg-config": ["find_package(PkgConfig)", "pkg_check_modules(Z REQUIRED IMPORTED_TARGET zlib)",
                   LINKS("PkgConfig::Z")],
    "find_library": ["find_library(Z z REQUIRED)", LINKS("${Z}")],
    "a variable that is not found": ["find_library(COMPRESSION z)", LINKS("${COMPRESSION}")],
    "a plain name": [LINKS("z")],
}
OTHER_WAYS = {
    "Meson": {"meson.build": """project('lib', 'c')
        assert(not dependency('libzstd', required: false).found())
        lib = library('lib', 'lib.c', dependencies: dependency('zlib'), install: true)
        install_headers('include/lib.h')
        import('pkgconfig').generate(lib)"""},
    "Meson's find_library": {"meson.build": """project('lib', 'c')
        lib = library('lib', 'lib.c', dependencies: meson.get_compiler('c').find_library('z', static: true),
                      install: true)
        import('pkgconfig').generate(lib)"""},
    "Autoconf": {"configure.ac": "AC_INIT([lib], [1])\nAC_PROG_CC\nAC_CHECK_LIB([zstd], [ZSTD_compress], [exit 2])\n"
                                 "AC_CHECK_LIB([z], [crc32], [], [AC_MSG_ERROR([zlib is required])])\n"
                                 "AC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n",
                 "Makefile.in": "liblib.so:\n\t@CC@ -shared lib.c -o $@ @LDFLAGS@ @LIBS@\n"},
    "a makefile": with_makefile("$(CC) -c lib.c"),
}


def retries(sandbox):
    return sum(log.read_text().count("stax: trying again") for log in sandbox.store.glob("v1/logs/*.log"))


@pytest.mark.parametrize("way", [*CMAKE_WAYS, *OTHER_WAYS])
def test_a_required_library_is_shown_alone_and_its_line_declares_it(cached, sandbox, way):
    if way in CMAKE_WAYS:
        lib = cached.library("lib", 0, "find_library(ZSTD zstd)", expect("NOT ZSTD"), *CMAKE_WAYS[way], files=USES_ZLIB)
    else:
        lib = cached.publish("lib", USES_ZLIB | OTHER_WAYS[way])
    cached.declare([lib])

    sandbox.stax("build", "--compile").says("warning: lib: it takes", "write `system: {pkgConfig: [zlib]}`")

    assert retries(sandbox) == 1
    sandbox.manifest([lib], policy={"undeclared": "deny"})
    refusal = sandbox.stax("build", "--compile", code=5).says("undeclared: deny", "system: {pkgConfig: [zlib]}")
    assert compiled_in(refusal) == []
    sandbox.manifest([{"ref": lib, "system": {"pkgConfig": ["zlib"]}}], policy={"undeclared": "deny"})
    assert "warning" not in sandbox.stax("build", "--compile").stderr.replace("warning: lib: lib uses zlibVersion", "")


def test_meson_does_not_find_an_optional_library_by_its_file(cached, sandbox):
    cached.declare([cached.publish("lib", function_files("lib", 1) | {"meson.build": """project('lib', 'c')
        assert(not meson.get_compiler('c').find_library('z', required: false).found())
        library('lib', 'lib.c', include_directories: 'include', install: true)"""})])

    sandbox.stax("build", "--compile").says("goes without: z")


@pytest.mark.parametrize("compiler, platform",
                         [("musl-gcc", []), ("x86_64-w64-mingw32-gcc", ["--platform=windows/amd64"])])
def test_another_c_library_is_all_in_view_and_its_results_are_shared(cached, sandbox, registry, compiler, platform):
    if not shutil.which(compiler):
        pytest.skip(f"needs {compiler}")
    files = with_makefile("$(CC) -c lib.c",
                          {"lib.c": f"#include <string.h>\n#include <time.h>\n{cannot_see('zlib.h')}"})
    sandbox.manifest([cached.publish("lib", files)], policy={"undeclared": "deny"}, buildCache=registry.ref("builds"))

    sandbox.stax("build", "--compile", *platform, env={"CC": compiler, "STAX_BUILD_CACHE_PUSH": 1}).says("pushed lib")


def test_a_config_package_on_the_prefix_path(cached, sandbox):
    cached.declare([cached.library("lib", "OTHER", "find_package(Other REQUIRED)", LINKS("Other::Other"),
                                   headers="other.h")])
    for folder, number, built in [("late", 1, ["lib"]), ("late", 1, []), ("early", 2, ["lib"])]:
        sandbox.write(config_package("Other", "1", number), sandbox.root / folder)

        result = exec_program(sandbox, env={"CMAKE_PREFIX_PATH": f"{sandbox.root}/early:{sandbox.root}/late"})

        assert outcome(result.says("it takes Other from this machine")) == (built, str(number))


def test_a_dependent_sees_what_its_dependency_has_declared(cached, sandbox):
    base = cached.library("base", 1, "find_package(ZLIB REQUIRED)", "target_link_libraries(base PUBLIC ZLIB::ZLIB)",
                          files={"include/base.h": "#include <zlib.h>\nint base(void);"},
                          system={"pkgConfig": ["zlib"]})
    sandbox.manifest([base, cached.library("lib", "base()", LINKS("base::base"), headers="base.h")],
                     policy={"undeclared": "deny"})

    assert exec_program(sandbox).stdout == "1" and retries(sandbox) == 0


def test_one_line_names_the_optional_libraries_that_it_went_without(cached, sandbox):
    cached.declare([cached.library("lib", 1, "find_package(OpenSSL)", "find_package(Threads)", "find_package(Doxygen)",
                                   "find_package(PkgConfig)", "pkg_check_modules(X absent)", "find_library(M m)",
                                   "include(CheckIncludeFile)", "check_include_file(windows.h WINDOWS)",
                                   "check_include_file(zstd.h ZSTD)")])

    said = sandbox.stax("build", "--compile").stderr

    [names] = re.findall(r"^lib looked for these optional libraries, and goes without: (.*)$", said, re.MULTILINE)
    assert sorted(names.split(", ")) == ["OpenSSL", "absent", "zstd.h"]


@pytest.mark.parametrize("line",
                         ["mesage(STATUS hello)", "find_package(Absent REQUIRED)", "add_library(other absent.c)"])
def test_a_failure_that_the_machine_cannot_mend_is_configured_once(cached, sandbox, line):
    cached.declare([cached.library("lib", 1, "find_package(ZLIB)", line)])

    sandbox.stax("build", "--compile", code=5).says("failed to configure")

    assert retries(sandbox) == 0


def fetching(declaration):
    return ["include(FetchContent)", f"FetchContent_Declare(extra {declaration})", "FetchContent_MakeAvailable(extra)",
            "target_include_directories(lib PRIVATE ${extra_SOURCE_DIR}/include)"]


def test_a_clone_of_a_branch_is_named_and_never_pushed_and_its_line_replaces_it(cached, sandbox, registry):
    extra = Repository(sandbox, "extra")
    extra.release("v1", 3)
    lib = cached.library("lib", "EXTRA", *fetching(f"GIT_REPOSITORY {extra.url} GIT_TAG main"), headers="extra.h")
    cached.declare([lib], buildCache=registry.ref("builds"))

    result = exec_program(sandbox, env={"STAX_BUILD_CACHE_PUSH": 1}).says(f"it downloads {extra.url}")

    assert result.stdout == "3" and cached_tags(registry) == []
    cached.use_new_store()
    sandbox.manifest([lib], policy={"undeclared": "deny"})
    sandbox.stax("build", "--compile", code=5).says(f"it downloads {extra.url}", "undeclared: deny")
    assert cached.entries == []
    line = re.search(r"add `(.*?)` to `packages`", result.stderr)[1]
    sandbox.write({"stax.yaml": sandbox.read("stax.yaml") + line + "\n"})
    assert exec_program(sandbox).stdout == "3"


@pytest.mark.parametrize("way", ["file(DOWNLOAD)", "FetchContent", "ExternalProject", "curl"])
def test_under_deny_a_download_sends_no_request(cached, sandbox, server, way):
    if way == "curl" and not shutil.which("curl"):
        pytest.skip("needs curl")
    server.on("/extra.tar", Reply(body=tar({"top/include/extra.h": b""})))
    url = f"http://{server.host}/extra.tar"
    lines = {"file(DOWNLOAD)": [f"file(DOWNLOAD {url} ${{PROJECT_BINARY_DIR}}/extra.tar)"],
             "FetchContent": fetching(f"URL {url}"),
             "ExternalProject": ["include(ExternalProject)",
                                 f"ExternalProject_Add(extra URL {url} CONFIGURE_COMMAND true "
                                 "BUILD_COMMAND true INSTALL_COMMAND true)", "add_dependencies(lib extra)"],
             "curl": [f"execute_process(COMMAND curl --output extra.tar {url})"]}[way]
    lib = cached.library("lib", 1, *lines)
    sandbox.manifest([lib], policy={"undeclared": "deny"})

    sandbox.stax("build", "--compile", code=5).says(f"it downloads {url}")

    assert server.requests == []
    sandbox.manifest([lib])
    sandbox.stax("build", "--compile").says(f"warning: lib: it downloads {url}")
    assert server.requests != []


def test_under_deny_a_subproject_may_not_fetch_content(cached, sandbox):
    extra = sandbox.write({"include/extra.h": ""}, sandbox.root / "extra")
    sandbox.manifest([cached.library("lib", 1, *fetching(f"URL {extra}"))], policy={"undeclared": "deny"})
    cached.call("lib")

    cached.refusal().says("lib gets extra through FetchContent")


def test_a_policy_that_is_misspelt(sandbox):
    sandbox.manifest(policy={"undeclared": "denied"})

    sandbox.stax("build", code=1).says("stax.yaml:2", "deny")
