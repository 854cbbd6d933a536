"""Projects that are large in one way each, and the commands whose work depends on that."""

import json
import random
import shutil
from abc import ABC, abstractmethod
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, ClassVar

from harness import Namespace, Result, Sandbox, oci
from harness.cmake import CMake, function_files, own_project
from harness.compiling import compiled_in
from harness.git import Repository
from measure import Stopwatch
from trees import listing_of, require_same

GROUP, FAN_OUT = 100, 10
FILES_PER_PACKAGE, FILES_PER_FOLDER, FILE_BYTES = 5, 50, 1_000
AT_ONCE = 8


class Workload(ABC):
    """A subclass publishes what it needs when it is made. Its docstring is printed above its table."""

    unit: ClassVar[str]
    small: ClassVar[int]

    def __init__(self, registry: Namespace, size: int) -> None:
        self.registry = registry
        self.size = size

    @abstractmethod
    def run(self, sandbox: Sandbox, stopwatch: Stopwatch) -> None:
        """Starts with an empty store."""


class Commands:
    """Times commands in one sandbox. Each is listed by its `words` and its `note`, without its other arguments."""

    def __init__(self, sandbox: Sandbox, stopwatch: Stopwatch) -> None:
        self._sandbox = sandbox
        self._stopwatch = stopwatch

    def stax(self, words: str, *arguments: object, note: str = "", **options: Any) -> Result:
        with self._stopwatch.timing(f"`stax {words}`" + (f", {note}" if note else "")):
            return self._sandbox.stax(*words.split(), *arguments, **options)

    def configure_cmake(self) -> None:
        cmake = CMake(self._sandbox)
        cmake.project(languages="NONE")
        for label in ("A first CMake configure", "An unchanged CMake reconfigure"):
            with self._stopwatch.timing(label):
                cmake.configure()

    def write_bazel_hub(self) -> Path:
        """As the rules call the helper. Bazel's own start would hide its time."""
        project, hub = self._sandbox.project, self._sandbox.root / "hub"
        files = ["--name", "stax", "--manifest", project / "stax.yaml", "--lock", project / "stax.lock"]
        self.stax("bazel-repositories", *files)
        self.stax("bazel-hub", *files, "--helper", "stax", "--out", hub, "--bazel-version", "9.0.0", "--bzlmod")
        return hub

    def build_from_layout(self, layout: Path) -> None:
        self.stax("build --layout", layout, note="into an empty store", env=self.new_store())

    def new_store(self) -> dict[str, Path]:
        return {"STAX_CACHE_DIR": self._sandbox.root / f"store-{len(list(self._sandbox.root.glob('store-*')))}"}


class Packages(Workload):
    """The project declares every package. They form trees of 100. Each has seven files, a tool and a variable."""

    unit, small = "packages", 100

    def __init__(self, registry: Namespace, size: int) -> None:
        super().__init__(registry, size)
        self._files = {name: _files(name, FILES_PER_PACKAGE) | {"LICENSE": b"MIT", "tool": name.encode()}
                       for name in (f"p{number}" for number in range(size))}
        self._references = [registry.ref(f"{name}:1.0.0") for name in self._files]
        with ThreadPoolExecutor(AT_ONCE) as pool:
            list(pool.map(self._publish, range(size)))
        registry.put("extra:1.0.0", oci.package(oci.layer(_files("extra", 1)), name="extra"))

    def _publish(self, number: int) -> None:
        name = f"p{number}"
        self.registry.put(f"{name}:1.0.0", oci.package(
            oci.layer(self._files[name]), dependencies=[self._references[each] for each in _children(number)],
            name=name, version="1.0.0", source=f"https://example.com/{name}", tools={name: "tool"},
            env={name.upper(): "${root}"}))

    def run(self, sandbox: Sandbox, stopwatch: Stopwatch) -> None:
        timed, last = Commands(sandbox, stopwatch), f"p{self.size - 1}"
        sandbox.manifest(self._references)
        timed.stax("build", note="with no lock, into an empty store", env=timed.new_store())
        timed.stax("build --frozen", note="into an empty store")
        require_same(listing_of(self._files), sandbox.project / ".stax/packages")
        timed.stax("build", note="with nothing to do")
        for words in ("build --refresh-lock", "build --no-cache", "build --minimal", "update", "update --bump",
                      "outdated", "dedupe", "check", "prune", "tree", "env", "exec -- true", "sbom"):
            timed.stax(words)
        timed.stax("why", last)
        timed.stax("why --newer", last)
        timed.stax("inspect", last)
        timed.stax("add", self.registry.ref("extra"))
        timed.stax("remove", "extra")
        timed.stax("licenses --out", sandbox.root / "licences")
        advisories = {f"{name}.json": _advisory(name) for name in self._files}
        timed.stax("audit --db", sandbox.write(advisories, sandbox.root / "osv"), code=6)
        timed.configure_cmake()
        timed.write_bazel_hub()
        layout = sandbox.root / "layout"
        timed.stax("vendor", layout)
        timed.stax("vendor", layout, note="again")
        timed.build_from_layout(layout)
        timed.stax("build --copy")
        require_same(listing_of(self._files), sandbox.project / ".stax/packages")


class CompiledPackages(Workload):
    """Each package is a CMake project with one C file, under `build: cached`. They form trees of 100."""

    unit, small = "compiled packages", 20

    def __init__(self, registry: Namespace, size: int) -> None:
        super().__init__(registry, size)
        self._references = [registry.ref(f"p{number}:1.0.0") for number in range(size)]
        with ThreadPoolExecutor(AT_ONCE) as pool:
            list(pool.map(self._publish, range(size)))

    def _publish(self, number: int) -> None:
        name = f"p{number}"
        dependencies = [self._references[each] for each in _children(number) if each < self.size]
        self.registry.put(f"{name}:1.0.0", oci.package(oci.layer(function_files(name, number) | own_project(name)),
                                                       dependencies=dependencies, name=name))

    def run(self, sandbox: Sandbox, stopwatch: Stopwatch) -> None:
        timed = Commands(sandbox, stopwatch)
        sandbox.manifest(self._references, policy={"build": "cached"}, buildCache=self.registry.ref(sandbox.root.name))
        sandbox.stax("build")
        first = timed.stax("build --compile", note="filling the build cache", env={"STAX_BUILD_CACHE_PUSH": "1"})
        fetched = timed.stax("build --compile", note="from the build cache", env=timed.new_store())
        if len(compiled_in(first)) != self.size or compiled_in(fetched):
            raise SystemExit("each package should have been compiled once")
        timed.stax("build --compile", note="with nothing to do")
        timed.stax("exec --compile -- true")
        timed.configure_cmake()


class Members(Workload):
    """The members of a workspace form trees of 100."""

    unit, small = "members", 100

    def run(self, sandbox: Sandbox, stopwatch: Stopwatch) -> None:
        timed = Commands(sandbox, stopwatch)
        sandbox.manifest(workspace=["libs/*"])
        for number in range(self.size):
            folder = sandbox.write(_files(f"m{number}", 1), f"libs/m{number}")
            sandbox.manifest([f"../m{each}" for each in _children(number)], folder, version="1.0.0")
        timed.stax("build", note="with no lock")
        timed.stax("build", note="with nothing to do")
        timed.stax("build --workspace", "m0")
        for words in ("workspace list", "tree", "check", "exec --workspace -- true"):
            timed.stax(words)
        timed.configure_cmake()
        prefix = self.registry.ref(sandbox.root.name)
        timed.stax("push --workspace", prefix)
        timed.stax("push --workspace", prefix, "--layout", sandbox.root / "layout", note="into a layout")


class Tags(Workload):
    """One package has all the tags, on the registry, in a layout and in git."""

    unit, small = "tags", 300

    def __init__(self, registry: Namespace, size: int) -> None:
        super().__init__(registry, size)
        self._tags = [f"1.{minor}.0" for minor in range(size)]
        package = oci.package(oci.layer(_files("lib", 1)), name="lib")
        registry.put("lib:1.0.0", package)
        with ThreadPoolExecutor(AT_ONCE) as pool:
            list(pool.map(lambda tag: registry.tag(f"lib:{tag}", package), self._tags))

    def run(self, sandbox: Sandbox, stopwatch: Stopwatch) -> None:
        timed, library = Commands(sandbox, stopwatch), self.registry.ref("lib")
        sandbox.manifest([f"{library}:^1"])
        timed.stax("build", note="with a range")
        if (tag := sandbox.lock()[f"{library}:^1"]["resolved"]) != self._tags[-1]:
            raise SystemExit(f"the range gave {tag}")
        timed.stax("update")
        layout = self._layout_with_all_tags(sandbox)
        timed.stax("update --layout", layout)
        sandbox.manifest([f"{library}:1.0.0"])
        sandbox.stax("build")
        for words in ("outdated", "check", "why --newer lib", "update --bump"):
            timed.stax(words)
        timed.stax("add", library)
        timed.stax("yank", f"{library}:1.1.0")
        timed.stax("yank --undo", f"{library}:1.1.0")
        folder = sandbox.write(_files(sandbox.root.name, 1), sandbox.root / "next")
        timed.stax("push", f"{library}:{sandbox.root.name}", folder)
        timed.stax("push", f"{library}:next", folder, "--layout", layout, note="into a layout")
        key = sandbox.root / "key.pem"
        sandbox.run("openssl", "genpkey", "-algorithm", "EC", "-pkeyopt", "ec_paramgen_curve:P-256", "-out", key)
        timed.stax("sign", f"{library}:next", "--key", key, "--layout", layout, note="in a layout")
        repository = Repository(sandbox, "other")
        repository.commit(_files("other", 1))
        repository.git("update-ref", "--stdin", stdin="".join(f"create refs/tags/v{tag} HEAD\n" for tag in self._tags))
        repository.git("pack-refs", "--all")
        timed.stax("add", f"{repository.url}@^1", note="from git")

    def _layout_with_all_tags(self, sandbox: Sandbox) -> Path:
        layout = sandbox.root / "layout"
        sandbox.stax("vendor", layout)
        index = json.loads((layout / "index.json").read_text())
        index["manifests"] = [index["manifests"][0] | {"annotations": {oci.REF_NAME: self.registry.ref(f"lib:{tag}")}}
                              for tag in self._tags]
        (layout / "index.json").write_text(json.dumps(index))
        return layout


class Files(Workload):
    """One package has all the files, of 1,000 bytes each."""

    unit, small = "files", 2_000

    def run(self, sandbox: Sandbox, stopwatch: Stopwatch) -> None:
        timed, reference = Commands(sandbox, stopwatch), self.registry.ref(f"{sandbox.root.name}/lib:1.0.0")
        files = _files(sandbox.root.name, self.size)
        folder = sandbox.write(files, sandbox.root / "lib")
        timed.stax("push --dry-run", reference, folder)
        timed.stax("push", reference, folder)
        sandbox.manifest([reference])
        timed.stax("build", note="into an empty store")
        require_same(listing_of({"lib": files}), sandbox.project / ".stax/packages")
        timed.stax("build", note="with nothing to do")
        for words in ("build --no-cache", "inspect lib", "licenses", "check", "cache list", "cache verify"):
            timed.stax(words)
        timed.configure_cmake()
        [plan] = timed.write_bazel_hub().rglob("*lib*.json")
        timed.stax("bazel-package", "--blueprint", plan, "--out", sandbox.root / "repository")
        timed.stax("vendor", sandbox.root / "layout")
        timed.stax("build --copy")
        timed.stax("cache clean")
        repository = Repository(sandbox, "other")
        shutil.move(folder / "include", repository.folder)
        repository.commit({}, "v1.0.0")
        sandbox.manifest(under="git")
        timed.stax("add", f"{repository.url}@1.0.0", "--as", "other", note="from git", cwd="git")
        timed.stax("vendor", sandbox.root / "layout", note="from git", cwd="git")


class StoreEntries(Workload):
    """The store holds that many packages, of which the project uses half."""

    unit, small = "store entries", 100

    def __init__(self, registry: Namespace, size: int) -> None:
        super().__init__(registry, size)
        self._names = [f"p{number}:1.0.0" for number in range(size + 1)]
        with ThreadPoolExecutor(AT_ONCE) as pool:
            list(pool.map(lambda name: registry.put(name, oci.package(oci.layer(_files(name, FILES_PER_PACKAGE)))),
                          self._names))

    def run(self, sandbox: Sandbox, stopwatch: Stopwatch) -> None:
        timed = Commands(sandbox, stopwatch)
        extra, *references = map(self.registry.ref, self._names)
        for used in (references, references[::2]):
            sandbox.manifest(used)
            sandbox.stax("build")
        other = sandbox.manifest([extra], sandbox.root / "other")
        timed.stax("build", note="of one new package", cwd=other)
        timed.stax("build", note="with nothing to do", cwd=other)
        for words in ("cache list", "cache verify", "cache gc --dry-run", "cache gc"):
            timed.stax(words)
        timed.stax("cache clean", extra, note="of one package")
        timed.stax("cache clean")


WORKLOADS: list[type[Workload]] = [Packages, CompiledPackages, Members, Tags, Files, StoreEntries]


def _children(number: int) -> range:
    """Each group of packages is one tree, three levels deep."""
    start = number - number % GROUP
    first = start + FAN_OUT * (number - start) + 1
    return range(first, min(first + FAN_OUT, start + GROUP))


def _files(seed: str, count: int) -> dict[str, bytes]:
    """No two are alike, so nothing can be shared."""
    noise = random.Random(seed)
    return {f"include/{number // FILES_PER_FOLDER}/{number}.h": noise.randbytes(FILE_BYTES // 2).hex().encode()
            for number in range(count)}


def _advisory(name: str) -> str:
    ranges = [{"type": "GIT", "repo": f"https://example.com/{name}", "events": []}]
    return json.dumps({"id": f"TEST-{name}", "affected": [{"ranges": ranges, "versions": ["1.0.0"]}]})
