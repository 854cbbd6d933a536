"""A developer's machine with a checkout of the deep graph, for each tool, and the checks of what it has built."""

import re
import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path

from conan_peer import Conan, Recipe
from deep_graph import LOWEST, NAMES, PATCH_MARK, Graph
from eight_libraries import FLAGS
from harness.compiling import compiled_in
from harness.libraries import machine_files_in

ZLIB_MESSAGE = b"need dictionary"  # It is in the patched source file, so each program that links that file has it.


class Machine(ABC):
    """It starts with an empty store or home."""

    def __init__(self, graph: Graph, project: Path, root: Path) -> None:
        self.built: list[str] = []  # The packages that the last build has compiled.
        self._graph = graph
        self._sandbox = graph.sandbox
        self._checkout = shutil.copytree(project, root / "checkout", ignore=shutil.ignore_patterns(".stax"))
        self._folder = root / "build"
        self._package_folders: list[Path] = []
        self._is_patched = False

    @abstractmethod
    def _configure(self) -> None: ...

    @abstractmethod
    def _patch(self) -> None: ...

    @abstractmethod
    def fill_team_cache(self) -> None: ...

    def patch(self) -> None:
        self._patch()
        self._is_patched = True

    def build_and_run(self) -> None:
        self._configure()
        self._sandbox.run("cmake", "--build", self._folder, env=self._env())
        printed = self._sandbox.run(self._folder / "app").stdout.strip()
        if printed.endswith(PATCH_MARK) != self._is_patched:
            raise SystemExit(f"{self._folder}/app has the wrong {LOWEST}: it printed {printed}")

    def check_copies(self) -> None:
        """Ends the benchmark if a build has included or linked the machine's copy of a library."""
        words = "".join(self._ninja(folder, tool) for folder in (self._folder, *self._package_folders)
                        for tool in ("commands", "deps"))
        debian = [upstream.debian for upstream in self._graph.upstreams.values()]
        if strays := machine_files_in(self._sandbox, self._folder / "app", words, debian):
            raise SystemExit(f"{self._folder} uses the machine's {min(strays)}")
        if len(self._installed_trees()) != len(NAMES):
            raise SystemExit(f"{self._folder} links {len(self._installed_trees())} packages, not {len(NAMES)}")

    def functions(self) -> set[str]:
        """All that are linked into the program. Other options or edges would give others."""
        return set(re.findall(r" T (\S+)", self._sandbox.run("nm", self._folder / "app").stdout))

    def programs_with_zlib(self) -> dict[str, bool]:
        """The packages' own programs that have zlib linked in, and whether it is the patched one."""
        programs = {file.name: file.read_bytes() for tree in self._installed_trees() for file in tree.glob("bin/*")}
        return {name: PATCH_MARK.encode() in content for name, content in sorted(programs.items())
                if ZLIB_MESSAGE in content}

    def _env(self) -> Mapping[str, object]:
        return {}

    def _installed_trees(self) -> set[Path]:
        return set(map(Path, re.findall(r"(/\S+)/lib/[^/\s]+\.a\b", self._ninja(self._folder, "commands"))))

    def _ninja(self, folder: Path, tool: str) -> str:
        return self._sandbox.run("ninja", "-C", folder, "-t", tool).stdout


class StaxMachine(Machine):
    def __init__(self, graph: Graph, root: Path, team_cache: str, uses_team_cache: bool,
                 jobs: int | None = None) -> None:
        super().__init__(graph, graph.with_stax, root)
        self.store = root / "store"
        self.said = ""  # In the last configure.
        self._team_cache = team_cache
        self._uses_team_cache = uses_team_cache
        self._jobs = jobs

    def fill_team_cache(self) -> None:
        self._sandbox.run("cmake", "-S", self._checkout, "-B", self._folder.with_name("push"), *FLAGS,
                          env={**self._env(), "STAX_BUILD_CACHE": self._team_cache, "STAX_BUILD_CACHE_PUSH": 1})

    def _configure(self) -> None:
        result = self._sandbox.run("cmake", "-S", self._checkout, "-B", self._folder, *FLAGS, env=self._env())
        self.said, self.built = result.stderr, compiled_in(result)

    def _patch(self) -> None:
        self._graph.declare_patch(self._checkout)

    def _env(self) -> Mapping[str, object]:
        return {"STAX_CACHE_DIR": self.store, "CMAKE_BUILD_PARALLEL_LEVEL": self._jobs,
                "STAX_BUILD_CACHE": self._team_cache if self._uses_team_cache else None}


class ConanMachine(Machine):
    def __init__(self, graph: Graph, root: Path, conan: Conan, lowest: Recipe, uses_team_cache: bool) -> None:
        super().__init__(graph, graph.with_conan, root)
        self._conan = conan
        self._home = conan.new_home(root / "home", uses_team_cache)
        self._lowest = conan.write_recipe(lowest, root / "recipe")

    def fill_team_cache(self) -> None:
        self._conan.upload_binaries(self._home)

    def _configure(self) -> None:
        if self._is_patched:
            self._conan.export(self._lowest, self._home)
        installed = self._conan.install(self._checkout, self._folder, self._home)
        self.built, self._package_folders = sorted(installed.built), list(installed.built.values())
        self._sandbox.run("cmake", "-S", self._checkout, "-B", self._folder, *FLAGS,
                          f"-DCMAKE_TOOLCHAIN_FILE={installed.toolchain}")

    def _patch(self) -> None:
        self._sandbox.run("git", "apply", cwd=self._lowest / "source", stdin=self._graph.patch())
