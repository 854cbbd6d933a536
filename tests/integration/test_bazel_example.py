"""examples/codegen gives one output under CMake, WORKSPACE and Bzlmod, from one manifest and one lock."""

import os
import shutil

from harness import CHECKOUT, Sandbox, build_folder
from harness.bazel import Bazel, has_bzlmod


def test_cmake_and_bazel_build_the_same_program(tmp_path):
    sandbox = Sandbox(tmp_path)
    prefix, work = sandbox.root / "prefix", sandbox.root / "build"
    sandbox.run("cmake", "--install", build_folder(), "--prefix", prefix)
    debian_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    by_cmake = sandbox.run(CHECKOUT / "examples/run", "codegen",
                           env={"STAX_PREFIX": prefix, "STAX_BUILD_DIR": work, "XDG_CACHE_HOME": debian_cache}).stdout
    assert "3 km is 3000 m" in by_cmake
    shutil.copytree(work / "examples/codegen/app", sandbox.project, dirs_exist_ok=True)
    shutil.copytree(work / "examples/codegen/layout", sandbox.root / "layout")
    lock = sandbox.read("stax.lock")
    for file in ("MODULE.bazel", "WORKSPACE"):
        sandbox.write({file: sandbox.read(file).replace("/usr/local", str(prefix))})

    def check(bazel, *flags):
        assert bazel("run", *flags, "//:app", env={"STAX": None}).stdout == by_cmake
        # The machine has both libraries too, so a build that ignored the packages would print the same.
        included = next((sandbox.project / "bazel-bin/_objs").rglob("main*.d")).read_text().split()
        for header in ("fmt/core.h", "zlib.h"):
            copies = [path for path in included if path.endswith(header)]
            assert copies and not any(path.startswith("/usr/") for path in copies)

    # The other tests have Bazel 8's repository names, so this one keeps Bazel 7's.
    with Bazel(sandbox, like_bazel_8=False) as bazel:
        check(bazel)
        if has_bzlmod():
            # Bazel's own modules stay, since their WORKSPACE counterparts would have to be downloaded.
            sandbox.write({"MODULE.bazel": 'bazel_dep(name = "rules_cc", version = "0.0.11")\n',
                           "WORKSPACE.bzlmod": sandbox.read("WORKSPACE")})
            check(bazel, "--enable_workspace")
            assert (bazel.output_base / "external/stax_fmt").is_dir()

    assert sandbox.read("stax.lock") == lock
    assert not (sandbox.project / ".stax").exists()
