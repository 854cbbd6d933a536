"""Tries rows of the catalogue as a new user would, with Debian's source packages in place of the libraries' hosts."""

import functools
import hashlib
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from .bazel import Bazel, has_real_cc_rules
from .cmake import CMake
from .cross import mingw_toolchain, wine
from .libraries import NO_DOWNLOADS, machine_files_in_bazel, machine_files_in_build
from .paths import CHECKOUT, TEST_TOOLS
from .sandbox import Sandbox
from .server import Reply, ScriptedServer

ROWS = CHECKOUT / "catalog"
TRIALS = CHECKOUT / "tests/catalog/trials"
RELEASES = ("trixie", "bookworm")
WITHOUT_NETWORK = "STAX_CHECK_WITHOUT_NETWORK"


def read_texts(file: Path) -> dict[str, Any]:
    """Every scalar stays text, as it does for stax."""
    return dict(yaml.load(file.read_text(), Loader=yaml.BaseLoader))


@functools.cache
def debian_archive(package: str, release: str) -> Path:
    return Path(subprocess.check_output([CHECKOUT / "scripts/upstream-archive", package, release], text=True).strip())


def debian_source(package: str, release: str) -> Path:
    return Path(subprocess.check_output([CHECKOUT / "scripts/upstream-source", package, release], text=True).strip())


@dataclass(frozen=True)
class Trial:
    """A file of tests/catalog/trials. The README there describes its keys."""

    name: str
    debian: Mapping[str, str]
    check: str = ""
    headers: str = ""
    code: str = ""
    tag: str = "v{version}"
    version: Mapping[str, str] = field(default_factory=dict)
    folder: str = "."
    under: str = "."
    features: Sequence[str] = ()
    standard: str = "17"
    apt: Sequence[str] = ()

    @staticmethod
    def of(name: str) -> "Trial":
        keys = read_texts(TRIALS / f"{name}.yaml")
        packages = keys.pop("debian", name)
        return Trial(name, dict.fromkeys(RELEASES, packages) if isinstance(packages, str) else packages, **keys)

    @property
    def program(self) -> str:
        includes = "".join(f"#include <{header}>\n" for header in self.headers.split())
        return f"{includes}{self.code}\nint main() {{ return ({self.check}) ? 0 : 1; }}\n"

    @property
    def argument(self) -> str:
        return f"{self.name}[{','.join(self.features)}]" if self.features else self.name


@dataclass(frozen=True)
class Upstream:
    """One version of a library, as a release of Debian has it."""

    trial: Trial
    release: str

    @staticmethod
    def of(name: str, preferred: str) -> "Upstream":
        trial = Trial.of(name)
        return Upstream(trial, preferred if preferred in trial.debian else next(iter(trial.debian)))

    @property
    def debian(self) -> str:
        return self.trial.debian[self.release]

    @property
    def archive(self) -> Path:
        return debian_archive(self.debian, self.release)

    @property
    def version(self) -> str:
        written = self.archive.name.partition("_")[2].partition(".orig.")[0]
        return self.trial.version.get(self.release) or re.split(r"[+~]|\.dfsg", written)[0]

    @property
    def files(self) -> Path:
        return debian_source(self.debian, self.release) / self.trial.folder

    def content(self) -> bytes:
        """Debian's archive, or a tar of its folder that is the same each time."""
        if self.trial.folder == ".":
            return self.archive.read_bytes()
        return subprocess.check_output(["tar", "--create", "--sort=name", "--mtime=@0", "--owner=0", "--group=0",
                                        f"--directory={self.files.parent}", self.files.name])

    def repository(self) -> Path:
        """Its files as the one commit of a git repository, which is kept for later runs."""
        trial = self.trial
        tag = trial.tag.format_map({"version": self.version, "version_": self.version.replace(".", "_"),
                                    "version-": self.version.replace(".", "-")})
        identity = hashlib.sha256(repr((self.archive.name, tag, trial.folder, trial.under)).encode()).hexdigest()
        folder = TEST_TOOLS / "served" / f"{trial.name}-{identity[:12]}.git"
        if not folder.exists():
            folder.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder.parent) as staging:
                commit_files(self.files, trial.under, tag, Path(staging) / "new")
                subprocess.run(["mv", "--no-clobber", "--no-target-directory", f"{staging}/new", folder], check=False)
        return folder


def commit_files(files: Path, under: str, tag: str, repository: Path) -> None:
    """The same files give the same commit, so a store that is kept compiles them once."""
    identity = {f"GIT_{who}_{what}": value for who in ("AUTHOR", "COMMITTER")
                for what, value in (("NAME", "stax"), ("EMAIL", "stax@localhost"), ("DATE", "2020-01-01T00:00:00Z"))}

    def git(*arguments: str) -> str:
        return subprocess.check_output(["git", f"--git-dir={repository}", "-c", "core.compression=1", *arguments],
                                       cwd=files, env=identity | {"GIT_CONFIG_NOSYSTEM": "1"}, text=True).strip()

    git("init", "--quiet", "--bare", "--initial-branch=master")
    (repository / "info/attributes").write_text("* -text -filter -ident -working-tree-encoding\n")
    git("--work-tree=.", "add", "--force", ".")
    tree = git("write-tree")
    if under != ".":
        git("--work-tree=.", "read-tree", "--empty")
        git("--work-tree=.", "read-tree", f"--prefix={under}/", tree)
        tree = git("write-tree")
    git("update-ref", "HEAD", git("commit-tree", "-m", "Release", tree))
    if tag:
        git("tag", tag)


def needs_in(keys: object) -> Iterator[str]:
    """At any depth, so also those of features and of other versions."""
    if isinstance(keys, dict):
        needs = keys.get("needs", [])
        yield from (re.split(r"[\[@]", need)[0] for need in ([needs] if isinstance(needs, str) else needs))
        for value in keys.values():
            yield from needs_in(value)


def upstreams_for(name: str, release: str) -> dict[str, Upstream]:
    """Of a row and of all rows that it may need, as far as they have a trial."""
    names = [name]
    for one in names:
        names += [need for need in dict.fromkeys(needs_in(read_texts(ROWS / f"{one}.yaml")))
                  if need not in names and (TRIALS / f"{need}.yaml").exists()]
    return {one: Upstream.of(one, release) for one in names}


def download(upstreams: Iterable[Upstream]) -> None:
    """Gets what the trials need while there is still a network."""
    packages = set()
    for upstream in upstreams:
        assert upstream.archive.is_file()
        packages |= set(upstream.trial.apt)
    if packages:
        subprocess.run([CHECKOUT / "scripts/install-deps", *(f"apt:{name}" for name in sorted(packages))], check=True)


def has_network() -> bool:
    return WITHOUT_NETWORK not in os.environ


def rerun_without_network() -> int:
    """Runs this program again with only loopback, as the rows name public hosts. Gives its exit code."""
    isolate = ["unshare", "--net", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    return subprocess.run([*isolate, "sh", "-c", 'ip link set lo up && exec "$@"', "sh", sys.executable, *sys.argv],
                          env=os.environ | {WITHOUT_NETWORK: "1"}, check=False).returncode


def serve_archive(upstream: Upstream, server: ScriptedServer) -> tuple[dict[str, Any], dict[str, str], str]:
    """Gives the row with Debian's version as its only release, its rewrite, and what was changed about the row."""
    name = upstream.trial.name
    row = read_texts(ROWS / f"{name}.yaml")
    written = row.get("releases", {}).get(upstream.version) or {}
    release = dict(written) if isinstance(written, dict) else {"sha256": written}
    content = upstream.content()
    note = ""
    if release.get("sha256") not in (None, hashlib.sha256(content).hexdigest()):
        del release["sha256"]
        note = f"Debian has repacked {name} {upstream.version}, so its checksum is dropped"
    server.on(f"/{name}/.*", Reply(body=content))
    start = release.get("url", row["url"]).partition("{")[0]
    return row | {"releases": {upstream.version: release}}, {start: f"http://{server.host}/{name}/file-"}, note


def serve(sandbox: Sandbox, upstreams: Mapping[str, Upstream], server: ScriptedServer, built_in: bool,
          archives: Mapping[str, str] | None = None) -> list[str]:
    """Writes a config.yaml that leads here each row's own URL, and the URLs of `archives` to the rows that they name.

    Gives what was changed about the rows.
    """
    rewrites = dict.fromkeys(("https://", "http://"), f"http://{server.host}/not-served/")
    for url, name in (archives or {}).items():
        path = f"/archives/{upstreams[name].archive.name}"
        server.on(re.escape(path), Reply(body=upstreams[name].content()))
        rewrites[url] = f"http://{server.host}{path}"
    changed = {}
    notes = []
    for name, upstream in upstreams.items():
        row = read_texts(ROWS / f"{name}.yaml")
        if "git" in row:
            rewrites |= dict.fromkeys((row["git"], row["git"] + ".git"), upstream.repository().as_uri())
            continue
        row, rewrite, note = serve_archive(upstream, server)
        changed[f"{name}.yaml"] = yaml.safe_dump(row)
        rewrites |= rewrite
        notes += [note] if note else []
    folder = tempfile.mkdtemp(prefix="catalog-", dir=sandbox.root)
    catalogs = [str(sandbox.write(changed, folder)), *([] if built_in else [str(ROWS)])]
    sandbox.configure(rewrites=rewrites, catalogs=catalogs)
    return notes


def add_row(sandbox: Sandbox, trial: Trial) -> tuple[str, str]:
    """Gives the lines that `stax add` prints, and its messages."""
    sandbox.stax("init")
    sandbox.write({"stax.yaml": sandbox.read("stax.yaml").replace("build: cached", "build: cached, undeclared: deny")})
    added = sandbox.stax("add", trial.argument, env=NO_DOWNLOADS)
    return added.stdout, added.stderr


def printed_between(start: str, end: str, printed: str) -> str:
    found = re.search(f"{re.escape(start)}(.*){re.escape(end)}", printed)
    assert found, f"error: `stax add` printed no line to link it with:\n{printed}"
    return found[1]


def run_in_cmake(cmake: CMake, trial: Trial, upstreams: Sequence[Upstream]) -> str:
    """Asserts that the trial's program runs with the locked copies. Gives all that stax has said."""
    sandbox = cmake.sandbox
    printed, said = add_row(sandbox, trial)
    targets = printed_between("target_link_libraries(<target> PRIVATE ", ")", printed)
    cmake.project(cmake.program(trial.program, targets, suffix="cpp"), languages="C CXX")
    said += printed + cmake.configure(f"-DCMAKE_CXX_STANDARD={trial.standard}", env=NO_DOWNLOADS).stderr
    cmake.build(env=NO_DOWNLOADS)
    sandbox.run(cmake.folder / "app")
    strays = machine_files_in_build(cmake, [upstream.debian for upstream in upstreams])
    assert not strays, f"error: it uses the machine's {min(strays)}"
    return said


def run_under_wine(cmake: CMake, trial: Trial, *flags: str) -> str:
    """The same with MinGW, whose folders have no library of the machine."""
    printed, said = add_row(cmake.sandbox, trial)
    targets = printed_between("target_link_libraries(<target> PRIVATE ", ")", printed)
    cmake.project(cmake.program(trial.program, targets, suffix="cpp"), "stax_copy_runtime(TARGETS app)",
                  languages="C CXX")
    said += printed + cmake.configure(mingw_toolchain(cmake.sandbox), f"-DCMAKE_CXX_STANDARD={trial.standard}", *flags,
                                      env=NO_DOWNLOADS).stderr
    cmake.build(env=NO_DOWNLOADS)
    wine(cmake.folder / "app.exe")
    return said


def run_in_bazel(bazel: Bazel, trial: Trial, upstreams: Sequence[Upstream]) -> str:
    """The same in Bazel. The project must be empty but for the rules."""
    printed, said = add_row(bazel.sandbox, trial)
    bazel.program(trial.program, *re.findall(r'"(.*?)"', printed_between("deps = [", "]", printed)), suffix="cpp")
    said += printed + bazel("run", f"--cxxopt=-std=c++{trial.standard}", "//app", env=NO_DOWNLOADS).stderr
    packages = {upstream.trial.name: upstream.debian for upstream in upstreams}
    strays = machine_files_in_bazel(bazel, packages) if has_real_cc_rules() else set()
    assert not strays, f"error: it uses the machine's {min(strays)}"
    return said
