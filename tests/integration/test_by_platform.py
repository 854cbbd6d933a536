"""The key `byPlatform`, which adds to a description on some platforms."""

import pytest

from harness.cmake import compiled, function_files, printing

KEYS = {
    "linux/riscv64": {"targets": {"lib": {"defines": ["CPU=300"]}}},
    "!windows": {"targets": {"lib": {"defines": ["SYSTEM=20"]}}},
    "Windows": {"targets": {"lib": {"defines": ["SYSTEM=50"]}}},
}
FILES = function_files("lib", "ALL + SYSTEM + CPU") | {
    "include/lib.h": "#ifndef CPU\n#define CPU 0\n#endif\nint lib(void);"}


@pytest.mark.parametrize("is_published", [True, False])
def test_each_key_that_fits_is_merged_in(cached, build_mode, is_published):
    description = {"targets": compiled("lib", defines=["ALL=1"]), "byPlatform": KEYS}
    cached.declare([cached.publish("lib", FILES, **description) if is_published else
                    {"ref": cached.publish("lib", FILES), **description}])
    cached.call("lib")
    assert cached.run()[1] == "21"
    assert cached.run("-DSTAX_PLATFORM=linux/riscv64")[1] == "321"


def test_the_more_exact_platform_has_the_last_word(cached):
    keys = {platform: {"cmake": {"options": {"NUMBER": number}}}
            for platform, number in [("linux/riscv64", 4), ("linux", 3), ("!darwin", 2)]}
    library = cached.library("lib", "NUMBER + OTHER", "add_compile_definitions(NUMBER=${NUMBER} OTHER=${OTHER})")
    cached.declare([{"ref": library, "cmake": {"options": {"NUMBER": 1, "OTHER": 10}}, "byPlatform": keys}])
    cached.call("lib")
    assert cached.run() == (["lib"], "13")
    assert cached.run("-DSTAX_PLATFORM=linux/riscv64") == (["lib"], "14")


def test_in_bazel(bazel, sandbox, registry):
    sandbox.publish(registry.ref("lib:1"), FILES)
    keys = KEYS | {"linux": {"targets": {"lib": {"defines": ["CPU=100"]}}}}
    sandbox.manifest([{"ref": registry.ref("lib:1"), "targets": compiled("lib", defines=["ALL=1"]),
                       "byPlatform": keys}])
    sandbox.stax("build")
    bazel.program(printing("lib.h", "lib()"), "@stax//lib")
    assert bazel("run", "//app").stdout == "121"


@pytest.mark.parametrize("keys, message", [
    ({"win dows": {}}, "'win dows' is not a platform"),
    ({"!": {}}, "'' is not a platform"),
    ({"macos": {}, "darwin": {}}, "darwin is named twice"),
    ({"windows": {"needs": ["zlib"]}}, "needs"),
    ({"windows": {"byPlatform": {}}}, "byPlatform"),
    ({"windows": {"tools": {"lib": "bin/lib"}}}, "'lib' names both a target and a tool"),
    (["windows"], "map"),
])
def test_mistakes(sandbox, keys, message):
    sandbox.manifest([{"path": "lib", "targets": compiled("lib"), "byPlatform": keys}])
    sandbox.stax("build", code=1).says("stax.yaml:", message)
