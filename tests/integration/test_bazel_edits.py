"""The frozen lock, and what a running server notices."""

from harness.bazel import has_bzlmod, printing, publish_number, rule

REFRESH = "bazel run @stax//:refresh_lock"


def refresh_lock(bazel, *flags, **options):
    return bazel("run", "@stax//:refresh_lock", "--", *flags, **options)


def sync_if_old(bazel, repository):
    """What docs/reference/bazel.md asks for where Bazel 4 cannot watch."""
    if not has_bzlmod():
        bazel("sync", f"--only={repository}")


def test_a_missing_or_stale_lock_names_a_command_that_mends_it(bazel, sandbox, registry):
    first, second = (publish_number(sandbox, registry, "frozen", number) for number in (1, 2))
    bazel.program(printing("frozen.h", "FROZEN"), "@stax//frozen")
    sandbox.manifest([first])
    bazel.refusal("//app").says("stax.lock is missing", REFRESH)
    assert not (sandbox.project / "stax.lock").exists()

    refresh_lock(bazel)
    assert bazel.output() == "1"
    lock = sandbox.read("stax.lock")
    sandbox.manifest([second])
    bazel.refusal("//app").says("stax.lock is stale", second, REFRESH)
    assert sandbox.read("stax.lock") == lock

    refresh_lock(bazel, cwd="app", env={"CI": "true"})
    assert bazel.output() == "2"
    assert not (sandbox.project / ".stax").exists()


def test_pins_move_only_when_asked_to(bazel, sandbox, registry):
    references = [publish_number(sandbox, registry, name, 1) for name in ("left", "right")]
    bazel.declare(references)
    bazel.program(printing("left.h right.h", "LEFT", "RIGHT"), "@stax//left", "@stax//right")
    lock = sandbox.read("stax.lock")
    for name, reference in zip(("left", "right"), references):
        sandbox.publish(reference, {f"include/{name}.h": f"#define {name.upper()} 2\n"}, flags=["--force"])

    refresh_lock(bazel)
    assert sandbox.read("stax.lock") == lock
    refresh_lock(bazel, "--refresh-lock=left")
    assert bazel.output() == "2 1"

    sandbox.write({"stax.lock": "{ damaged"})
    bazel.refusal("//app").says("--refresh-lock", REFRESH)
    refresh_lock(bazel, "--refresh-lock")
    assert bazel.output() == "2 2"


def test_an_edited_patch_is_applied(bazel, sandbox, registry):
    def write_patch(number):
        sandbox.write({"patches/fix.patch": "--- a/include/patched.h\n+++ b/include/patched.h\n@@ -1 +1 @@\n"
                                            f"-#define PATCHED 1\n+#define PATCHED {number}\n"})

    write_patch(2)
    bazel.declare([{"ref": publish_number(sandbox, registry, "patched", 1), "patches": ["patches/fix.patch"]}])
    bazel.program(printing("patched.h", "PATCHED"), "@stax//patched")
    assert bazel.output() == "2"

    write_patch(3)
    assert bazel.output() == "3"


def test_a_local_package_follows_edits(bazel, sandbox):
    def describe(factor):
        sandbox.manifest(under="libs/util", targets={
            "util": {"includes": ["."], "sources": ["*.c"], "defines": [f"FACTOR={factor}"]}})

    bazel.load_rules(package="//app")
    sandbox.write({"util.h": "int util();\n", "util.c": "int util() { return 1; }\n"}, "libs/util")
    describe(1)
    bazel.program(printing("util.h", "util() * FACTOR"), "@stax//util")
    bazel.declare(["../libs/util"], under="app")
    assert bazel.output() == "1"

    sandbox.write({"libs/util/util.c": "int util() { return 2; }\n"})
    assert bazel.output() == "2"
    describe(10)
    assert bazel.output() == "20"

    sandbox.write({"util.c": "int more();\nint util() { return more(); }\n", "more.c": "int more() { return 3; }"},
                  "libs/util")
    sync_if_old(bazel, "stax_util")
    assert bazel.output() == "30"


def test_a_local_package_gains_a_manifest(bazel, sandbox):
    sandbox.write({"grown/include/grown.h": "#ifndef GROWN\n#define GROWN 1\n#endif\n"})
    bazel.declare(["./grown"])
    bazel.program(printing("grown.h", "GROWN"), "@stax//grown")
    assert bazel.output() == "1"

    sandbox.manifest(under="grown", targets={"grown": {"includes": ["include"], "defines": ["GROWN=2"]}})
    sync_if_old(bazel, "stax")
    assert bazel.output() == "2"


def test_local_packages_that_are_patched_or_have_a_build_file(bazel, sandbox):
    def write(number):
        sandbox.write({"patched/include/patched.h": "#define PATCHED 1\n",
                       "patched/include/kept.h": f"#define KEPT {number}\n",
                       "handmade/BUILD": rule("cc_library", "handmade", defines=[f"HANDMADE={number}"],
                                              visibility=["//visibility:public"])})

    write(3)
    sandbox.write({"fix.patch": "--- a/include/patched.h\n+++ b/include/patched.h\n@@ -1 +1 @@\n"
                                "-#define PATCHED 1\n+#define PATCHED 2\n"})
    bazel.declare([{"path": "./patched", "patches": ["fix.patch"]}, "./handmade"])
    bazel.program(printing("patched.h kept.h", "PATCHED", "KEPT", "HANDMADE"), "@stax//patched", "@stax//handmade")
    assert bazel.output() == "2 3 3"

    write(4)
    sync_if_old(bazel, "stax_repaired")
    sync_if_old(bazel, "stax_handmade")
    assert bazel.output() == "2 4 4"
