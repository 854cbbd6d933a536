"""Two examples give one output under CMake, WORKSPACE and Bzlmod, from one manifest and one lock."""

import os
import shutil

import pytest

from harness import CHECKOUT, Sandbox, build_folder
from harness.bazel import Bazel, bazel_version, has_real_cc_rules

pytestmark = [pytest.mark.bazel, pytest.mark.newest_tools]

# Part of what each prints, and headers of its packages.
EXAMPLES = {"codegen": ("3 km is 3000 m", ["fmt/core.h", "zlib.h"]),
            "two-build-tools": ("libpng 1.6.39 on zlib 1.2.13 writes", ["png.h", "zlib.h"])}


@pytest.mark.parametrize("name", [
    "codegen",
    pytest.param("two-build-tools", marks=[pytest.mark.release, pytest.mark.uninstrumented]),
])
def test_cmake_and_bazel_build_the_same_program(tmp_path, name):
    printed, headers = EXAMPLES[name]
    sandbox = Sandbox(tmp_path)
    prefix, work = sandbox.root / "prefix", sandbox.root / "build"
    sandbox.run("cmake", "--install", build_folder(), "--prefix", prefix)
    debian_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    by_cmake = sandbox.run(CHECKOUT / "examples/run", name,
                           env={"STAX_PREFIX": prefix, "STAX_BUILD_DIR": work, "XDG_CACHE_HOME": debian_cache}).stdout
    assert printed in by_cmake
    shutil.copytree(work / "examples" / name / "app", sandbox.project, dirs_exist_ok=True)
    shutil.copytree(work / "examples" / name / "layout", sandbox.root / "layout")
    lock = sandbox.read("stax.lock")
    for file in ("MODULE.bazel", "WORKSPACE"):
        sandbox.write({file: sandbox.read(file).replace("/usr/local", str(prefix))})

    def check(bazel, *flags):
        assert bazel("run", *flags, "//:app", env={"STAX": None}).stdout == by_cmake
        if not has_real_cc_rules():
            return
        # The machine has both libraries too, so a build that ignored the packages would print the same.
        included = next((sandbox.project / "bazel-bin/_objs").rglob("main*.d")).read_text().split()
        for header in headers:
            copies = [path for path in included if path.endswith(header)]
            assert copies and not any(path.startswith("/usr/") for path in copies)

    # The other tests have Bazel 8's repository names, so this one keeps Bazel 7's.
    with Bazel(sandbox, like_bazel_8=False) as bazel:
        check(bazel)
        if bazel_version() == 7:
            # Bazel's own modules stay, since their WORKSPACE counterparts would have to be downloaded.
            sandbox.write({"MODULE.bazel": 'bazel_dep(name = "rules_cc", version = "0.0.11")\n',
                           "WORKSPACE.bzlmod": sandbox.read("WORKSPACE")})
            check(bazel, "--enable_workspace")
            assert (bazel.output_base / "external/stax_zlib").is_dir()

    assert sandbox.read("stax.lock") == lock
    assert not (sandbox.project / ".stax").exists()
