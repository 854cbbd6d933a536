"""Ways to get packages into a folder. Each must end up with exactly the `expected` files."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from corpus import Library
from harness import Namespace, Sandbox, stax_executable
from harness.cmake import cmake_lists
from measure import Contender, Trial
from trees import Listing, require_same

AT_ONCE = 8
# Without the policies of CMake 3.30 (CMP0168), FetchContent configures a sub-build for each package.
FASTEST_POLICIES = "3.25...3.30"


def stax_build(name: str, references: Sequence[str], expected: Listing, registry: Namespace,
               locked_in: Sandbox | None, executable: Path | None = None,
               registries: Mapping[str, object] | None = None) -> Contender:
    """The lock is made in `locked_in`. Without that, each run has to resolve. `registries` is for config.yaml."""
    lock = {}
    if locked_in:
        locked_in.configure(registries)
        locked_in.manifest(references)
        locked_in.stax("build")
        lock["stax.lock"] = locked_in.read("stax.lock")

    def prepare(sandbox: Sandbox) -> Trial:
        sandbox.configure(registries)
        sandbox.manifest(references)
        output = sandbox.write(lock) / ".stax" / "packages"
        return Trial([executable or stax_executable(), "build", *(["--frozen"] if lock else [])], registry,
                     lambda: require_same(expected, output))

    return Contender(name, prepare)


def copy(libraries: Sequence[Library], expected: Listing, registry: Namespace) -> Contender:
    command = ["cp", "-r", *(library.folder for library in libraries), "."]
    return _in_project("`cp -r` of the unpacked files", command, "", expected, registry)


def curl_and_tar(libraries: Sequence[Library], expected: Listing, registry: Namespace) -> Contender:
    """It is handed the layers' addresses, so it reads no manifest, and it verifies nothing."""
    fetch = 'mkdir "$0" && curl --silent --fail "$1" | tar -xz -C "$0"'
    jobs = "".join(f"{library.name} {library.layer_url}\n" for library in libraries)
    return _in_project(f"`curl | tar`, {AT_ONCE} at once", ["xargs", "-n", 2, "-P", AT_ONCE, "sh", "-c", fetch], jobs,
                       expected, registry)


def oras_pull(libraries: Sequence[Library], expected: Listing, registry: Namespace) -> Contender:
    command = ["xargs", "-n", 1, "-P", AT_ONCE, "oras", "pull", "--plain-http"]
    jobs = "".join(f"{library.reference}\n" for library in libraries)
    return _in_project(f"`oras pull`, {AT_ONCE} at once", command, jobs, expected, registry)


def fetch_content(libraries: Sequence[Library], expected: Listing, registry: Namespace) -> Contender:
    """It only downloads, verifies and unpacks: it looks for no compiler, and adds no library's own CMake files."""
    declarations = [f"FetchContent_Declare({library.name} URL {library.layer_url} DOWNLOAD_NAME layer.tar.gz"
                    f" URL_HASH SHA256={library.layer_digest.removeprefix('sha256:')} SOURCE_SUBDIR none"
                    f' SOURCE_DIR "${{CMAKE_SOURCE_DIR}}/packages/{library.name}")' for library in libraries]
    project = cmake_lists("app", "include(FetchContent)", *declarations,
                          f"FetchContent_MakeAvailable({' '.join(library.name for library in libraries)})",
                          languages="NONE", minimum=FASTEST_POLICIES)

    def prepare(sandbox: Sandbox) -> Trial:
        output = sandbox.write({"CMakeLists.txt": project}) / "packages"
        return Trial(["cmake", "-S", ".", "-B", "build", "-G", "Ninja"], registry,
                     lambda: require_same(expected, output))

    return Contender("FetchContent", prepare)


def _in_project(name: str, command: Sequence[object], stdin: str, expected: Listing, registry: Namespace) -> Contender:
    return Contender(name, lambda sandbox: Trial(command, registry, lambda: require_same(expected, sandbox.project),
                                                 stdin))
