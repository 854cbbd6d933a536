"""Moves a real project to stax with the two commands, with Debian's source packages in place of all hosts."""

import dataclasses
import re
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .libraries import NO_DOWNLOADS
from .paths import CHECKOUT
from .rows import Upstream, debian_archive, debian_source, read_texts, serve, upstreams_for
from .sandbox import Sandbox, snapshot
from .server import ScriptedServer

RELEASE = "trixie"
TOOLCHAIN = re.compile(r"glibc|linux|gcc-\d+")  # Debian's source packages


@dataclass(frozen=True)
class RealProject:
    """An entry of tests/projects/projects.yaml, which describes the keys."""

    name: str
    rows: Sequence[str]
    stand_ins: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    flags: Sequence[str] = ()
    ctest: Sequence[str] = ()
    fails: str = ""

    @property
    def version(self) -> str:
        return re.split(r"[_+]|\.orig", debian_archive(self.name, RELEASE).name)[1]

    def upstreams(self) -> dict[str, Upstream]:
        served = {name: upstream for row in self.rows for name, upstream in upstreams_for(row, RELEASE).items()}
        for name, keys in self.stand_ins.items():
            trial = served[name].trial
            served[name] = Upstream(dataclasses.replace(trial, debian={keys["release"]: served[name].debian},
                                                        tag=keys.get("tag", trial.tag)), keys["release"])
        return served


PROJECTS = {name: RealProject(name, **keys)
            for name, keys in read_texts(CHECKOUT / "tests/projects/projects.yaml").items()}


@dataclass(frozen=True)
class Outcome:
    packages: Sequence[str]
    tests: int
    messages: str


def libraries_of_machine(sandbox: Sandbox, build: Path) -> set[str]:
    """Debian's source packages, beside the toolchain, whose headers or libraries the build has used."""
    words = "".join(sandbox.run("ninja", "-C", build, "-t", tool).stdout for tool in ("commands", "deps"))
    files = set(map(Path, re.findall(r"(?<!\S)/usr/(?:include/\S+|lib/\S+\.(?:a|so)\b\S*)", words)))
    files |= {path for name in set(re.findall(r"\s-l(\S+)", words)) if not any(build.rglob(f"lib{name}.*"))
              for path in Path("/usr/lib").glob(f"*-linux-*/lib{name}.so")}
    owners = subprocess.run(["dpkg-query", "--search", *files], capture_output=True, text=True, check=False).stdout
    packages = set(re.findall(r"^([^\s:,]+)", owners, re.MULTILINE))
    sources = subprocess.check_output(["dpkg-query", "--show", "--showformat=${source:Package}\n", *packages],
                                      text=True)
    return {source for source in sources.split() if not TOOLCHAIN.fullmatch(source)}


def adopt(project: RealProject, sandbox: Sandbox, server: ScriptedServer) -> Outcome:
    """Asserts that it builds, that its own tests pass, and that it takes no library from the machine."""
    shutil.copytree(debian_source(project.name, RELEASE), sandbox.project, symlinks=True, dirs_exist_ok=True)
    sandbox.run("chmod", "-R", "u+w", ".")
    before = snapshot(sandbox.project)
    archives = {keys["url"]: name for name, keys in project.stand_ins.items() if "url" in keys}
    serve(sandbox, project.upstreams(), server, built_in=False, archives=archives)
    sandbox.env |= NO_DOWNLOADS
    build = sandbox.root / "build"

    imported = sandbox.stax("import")
    changed = {path for path, _ in snapshot(sandbox.project).items() ^ before.items()}
    assert changed == {"stax.yaml", "stax.lock"}, f"error: the import has changed {sorted(changed)}\n{imported.stdout}"
    configured = sandbox.stax("configure", "-B", build, "-G", "Ninja", *project.flags)
    messages = imported.stdout + imported.stderr + sandbox.read("stax.yaml") + configured.stdout + configured.stderr
    sandbox.run("cmake", "--build", build, "--parallel", 2)
    tested = sandbox.run("ctest", "--test-dir", build, "--parallel", 2, "--output-on-failure", *project.ctest).stdout
    strays = libraries_of_machine(sandbox, build)
    assert not strays, f"error: it uses the machine's {', '.join(sorted(strays))}\n{messages}"
    count = re.search(r"0 tests failed out of (\d+)", tested)
    return Outcome(list(sandbox.build("--all-groups")), int(count[1]) if count else 0, messages)
