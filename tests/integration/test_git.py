"""Packages from real git repositories."""

import os
import shutil
import socket
import socketserver
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from signal import SIGKILL

import pytest
import yaml

from harness import Executable, closed_port, snapshot
from harness.cmake import number_header, printing
from harness.faults import at_each_step, leftovers
from harness.git import Repository


@pytest.fixture
def lib(sandbox):
    """Each commit's header defines its place in `commits`."""
    repository = Repository(sandbox, "lib")
    tags = ["v1.0.0", None, "v1.2.0", "v1.3.0-rc.1", "v2.0.0", "nightly"]
    repository.commits = [repository.release(tag, number) for number, tag in enumerate(tags)]
    return repository


def serving(server):
    with server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"127.0.0.1:{server.server_address[1]}"
        server.shutdown()


@pytest.fixture
def daemon(sandbox):
    """The address of a `git daemon` for all repositories."""
    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            subprocess.run(["git", "daemon", "--inetd", "--export-all", "--log-destination=none",
                            f"--base-path={sandbox.root / 'git'}"],
                           stdin=self.request, stdout=self.request, env=sandbox.env, check=False)

    yield from serving(socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler))


@pytest.fixture
def private_host(sandbox):
    """The address of a web server that gives the repositories' files to user:secret alone."""
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            file = sandbox.root / "git" / self.path.partition("?")[0].lstrip("/")
            known = self.headers["Authorization"] == "Basic dXNlcjpzZWNyZXQ="
            self.send_response(401 if not known else 200 if file.is_file() else 404)
            self.send_header("WWW-Authenticate", 'Basic realm="git"')
            self.end_headers()
            if known and file.is_file():
                self.wfile.write(file.read_bytes())

    yield from serving(HTTPServer(("127.0.0.1", 0), Handler))


def number(sandbox, *flags, name="lib", **options):
    sandbox.build(*flags, **options)
    return int((sandbox.installed(name) / f"include/{name}.h").read_text().split()[-1])


def start_afresh(sandbox):
    shutil.rmtree(sandbox.store)
    shutil.rmtree(sandbox.project / ".stax")


def git_config(sandbox, key, value):
    sandbox.run("git", "config", "--global", key, value)


def watch_git(sandbox):
    """Returns a function that gives the commands with some verb that git has been given since."""
    log = sandbox.write({"log": "", "git": Executable(
        f'#!/bin/sh\necho "$*" >>"{sandbox.root}/watch/log"\nexec "{shutil.which("git")}" "$@"\n')},
        sandbox.root / "watch") / "log"
    sandbox.env["PATH"] = f"{log.parent}:{os.environ['PATH']}"
    return lambda verb="": [line for line in log.read_text().splitlines() if f" {verb}" in line]


def test_a_range_takes_the_highest_tag_and_locks_its_commit(sandbox, lib):
    sandbox.manifest([lib.entry(version="^1.0")])
    calls = watch_git(sandbox)
    assert number(sandbox) == 2
    locked = sandbox.lock()[f"git+{lib.url}#^1.0"]
    assert (locked["commit"], locked["resolved"]) == (lib.commits[2], "v1.2.0")
    assert set(snapshot(sandbox.installed("lib"))) == {"include", "include/lib.h"}
    assert len(calls("ls-remote")) == 1
    assert ["--depth=1" in call for call in calls("fetch")] == [True]
    assert number(sandbox, "--minimal") == 0


def test_no_fitting_tag_lists_the_versions(sandbox, lib):
    sandbox.manifest([lib.entry(version="^3")])
    sandbox.stax("build", code=4).says("^3", "2.0.0", lib.url)


def test_a_rev_is_a_tag_a_branch_or_a_commit(sandbox, lib):
    lib.git("branch", "release/1.x", lib.commits[3])
    lib.git("update-ref", "refs/pull/7/head", lib.commits[4])
    revs = {"v1.0.0": 0, lib.commits[1][:9]: 1, lib.commits[2].upper(): 2, "release/1.x": 3, "refs/pull/7/head": 4,
            "nightly": 5, lib.git("rev-parse", "v1.2.0"): 2, None: 5}
    for rev, expected in revs.items():
        sandbox.manifest([lib.entry(rev=rev) if rev else lib.entry()])
        assert number(sandbox) == expected, rev
        assert sandbox.lock()[f"git+{lib.url}" + (f"#rev={rev}" if rev else "")]["commit"] == lib.commits[expected]
        start_afresh(sandbox)


def test_a_repository_may_use_sha256(sandbox):
    lib = Repository(sandbox, "lib", "--object-format=sha256")
    lib.release("v1.0.0", 7)
    sandbox.manifest([lib.entry(version="^1")])
    assert number(sandbox) == 7


@pytest.mark.parametrize("selector", [{"version": "^1.0"}, {"rev": "v1.2.0"}])
def test_a_moved_tag_changes_nothing_until_a_refresh(sandbox, lib, selector):
    sandbox.manifest([lib.entry(**selector)])
    sandbox.build()
    lock = sandbox.read("stax.lock")
    lib.release("v1.2.0", 99)
    start_afresh(sandbox)
    assert number(sandbox) == 2
    assert sandbox.read("stax.lock") == lock
    assert number(sandbox, "--refresh-lock=lib") == 99


def test_a_stored_commit_runs_no_git_and_offline_fetches_nothing(sandbox, lib):
    sandbox.manifest([lib.entry(version="^1.0")])
    sandbox.build()
    calls = watch_git(sandbox)
    assert number(sandbox) == number(sandbox, "--offline") == 2
    start_afresh(sandbox)
    sandbox.stax("build", "--offline", code=3).says(lib.commits[2], "offline")
    assert calls() == []


@pytest.mark.parametrize("protocol", [0, 2])
def test_a_daemon_serves_tips_and_older_commits(sandbox, lib, daemon, protocol):
    git_config(sandbox, "protocol.version", protocol)  # version 0 refuses a commit that no ref names
    for selector, expected in [({"version": "~1.2"}, 2), ({"rev": lib.commits[1]}, 1)]:
        sandbox.manifest([{"git": f"git://{daemon}/lib", **selector}])
        assert number(sandbox) == expected


def test_what_is_missing_may_be_optional_but_an_outage_may_not(sandbox, lib, daemon):
    for entry in [lib.entry(rev="nope"), lib.entry(rev="1a" * 20), lib.entry(rev="abcdef012"),
                  {"git": lib.url + "-gone"}, {"git": f"git://{daemon}/gone"}]:
        sandbox.manifest([entry])
        sandbox.stax("build", code=3).says(entry["git"], entry.get("rev", ""), "stax.yaml:2:3")
        sandbox.manifest([entry | {"optional": True}])
        assert sandbox.build() == {}
    sandbox.manifest([{"git": f"git://127.0.0.1:{closed_port()}/lib", "optional": True}])
    sandbox.stax("build", code=3).says("git cannot read")
    sandbox.manifest([{"git": f"ssh://127.0.0.1:{closed_port()}/lib", "optional": True}])
    sandbox.stax("build", code=3, env={"GIT_SSH_COMMAND": f"{sandbox.root}/no-ssh -v"}).says("no-ssh")


def test_files_are_as_committed_whatever_the_settings_and_also_from_a_layout(sandbox):
    lib = Repository(sandbox, "lib")
    (lib.folder / "link").symlink_to("a b/é.txt")
    lib.commit({"a b/é.txt": "$Id$\n$Format:%H$\n", "run": Executable("#!/bin/sh\n"), "empty": "", "bin": b"\0\r\n",
                ".staxignore": "bin\n",
                ".gitattributes": "*.txt eol=crlf ident export-subst filter=x\nrun export-ignore\n"})
    expected = {path: content for path, content in snapshot(lib.folder).items() if path.split("/")[0] != ".git"}
    marker = sandbox.root / "ran"
    hooks = sandbox.write({hook: Executable(f"#!/bin/sh\ntouch {marker}\n")
                           for hook in ("post-checkout", "reference-transaction")}, sandbox.root / "hooks")
    for key, value in {"core.autocrlf": "true", "core.symlinks": "false", "core.hooksPath": hooks,
                       "filter.x.smudge": f"touch {marker}"}.items():
        git_config(sandbox, key, value)
    sandbox.manifest([lib.entry(rev=lib.git("rev-parse", "--short=10", "HEAD"))])
    for flags in [(), ("--layout", "vendor")]:
        sandbox.build(*flags)
        folder = sandbox.installed("lib")
        assert snapshot(folder) == expected
        assert [(folder / name).stat().st_mode & 0o300 for name in ("run", "bin")] == [0o100, 0]
        sandbox.stax("vendor", "vendor")
        start_afresh(sandbox)
    assert not marker.exists()


def test_a_tree_cannot_bring_a_git_folder_or_leave_the_package(sandbox):
    lib = Repository(sandbox, "lib")
    blob = lib.git("hash-object", "-w", "--stdin", stdin="text")
    inner = lib.git("mktree", stdin=f"100644 blob {blob}\tconfig\n")

    def declare_folder(name):
        tree = lib.git("mktree", stdin=f"040000 tree {inner}\t{name}\n100644 blob {blob}\tkept\n")
        lib.git("update-ref", "HEAD", lib.git("commit-tree", "-m", "odd", tree))
        sandbox.manifest([lib.entry(rev=lib.git("rev-parse", "HEAD"))])

    declare_folder(".git")
    sandbox.build()
    assert snapshot(sandbox.installed("lib")) == {"kept": b"text"}
    declare_folder("..")
    sandbox.stax("build", code=5).says("'..'")
    assert not list(sandbox.store.rglob("config"))


def test_the_repository_of_a_calling_hook_is_left_alone(sandbox, lib):
    own = Repository(sandbox, "own").folder / ".git"
    before = snapshot(own)
    sandbox.manifest([lib.entry(version="^1")])
    assert number(sandbox, env={"GIT_DIR": own, "GIT_OBJECT_DIRECTORY": own / "objects", "GIT_WORK_TREE": own}) == 2
    assert snapshot(own) == before


@pytest.mark.parametrize("entry", [
    {"git": "--upload-pack=touch {marker}"}, {"git": "ext::touch {marker}"},
    {"git": "ssh://-oProxyCommand=touch {marker}/x"}, {"git": "{url}", "rev": "--upload-pack=touch {marker}"},
    {"git": "{url}", "rev": "main:refs/heads/x"}, {"git": "{url}", "rev": "$(touch {marker})"},
])
def test_urls_and_revs_are_never_options_or_commands(sandbox, entry):
    marker = sandbox.root / "ran"
    url = f"file://{sandbox.root}/lib"
    sandbox.manifest([{key: text.format(marker=marker, url=url) for key, text in entry.items()}])
    calls = watch_git(sandbox)
    sandbox.stax("build", code=1).says("stax.yaml:")
    assert calls() == [] and not marker.exists()


def test_instead_of_applies_but_cannot_lead_to_a_command(sandbox, lib):
    marker = sandbox.root / "ran"
    host = f"https://127.0.0.1:{closed_port()}"
    git_config(sandbox, "protocol.ext.allow", "always")
    git_config(sandbox, f"url.file://{lib.folder.parent}/.insteadOf", f"{host}/good/")
    git_config(sandbox, f"url.ext::touch {marker} .insteadOf", f"{host}/bad/")
    sandbox.manifest([{"git": f"{host}/good/lib", "version": "^1"}])
    assert number(sandbox) == 2
    sandbox.manifest([{"git": f"{host}/bad/lib"}])
    sandbox.stax("build", code=3).says("not allowed")
    assert not marker.exists()


def test_a_password_comes_from_a_credential_helper_and_never_from_a_prompt(sandbox, lib, private_host):
    lib.git("update-server-info")
    sandbox.manifest([{"git": f"http://{private_host}/lib/.git", "version": "^1", "as": "lib"}])
    sandbox.stax("build", code=3, env={"GIT_TERMINAL_PROMPT": 1}).says("prompts disabled", "credential helper")
    git_config(sandbox, "credential.helper", "!f() { echo username=user; echo password=secret; }; f")
    assert number(sandbox) == 2
    sandbox.manifest([{"git": f"http://{private_host}/gone", "optional": True}])
    assert sandbox.build() == {}


def test_the_users_ssh_command_is_used_and_told_not_to_ask(sandbox, lib):
    ssh = sandbox.write({"ssh": Executable(
        '#!/bin/sh\n[ "$SSH_ASKPASS_REQUIRE $SSH_ASKPASS" = "force false" ] || exit 1\n'
        'for last; do :; done\nexec sh -c "$last"\n')}, sandbox.root / "bin") / "ssh"
    git_config(sandbox, "core.sshCommand", ssh)
    sandbox.manifest([{"git": f"git@127.0.0.1:{lib.folder}", "version": "^1"}])
    assert number(sandbox) == 2


@pytest.fixture
def top(sandbox, lib):
    """A package that needs lib, and a folder of its own checkout, which needs another."""
    repository = Repository(sandbox, "top")
    sandbox.write(number_header("part", 30) | {"stax.yaml": yaml.safe_dump({"packages": ["../core"]})},
                  repository.folder / "libs/part")
    sandbox.write(number_header("core", 40), repository.folder / "libs/core")
    repository.release("v1.0.0", 20, [lib.entry(version="<1.2"), "./libs/part"])
    return repository


def test_a_git_package_brings_its_dependencies_and_shares_constraints(sandbox, lib, top):
    sandbox.manifest([lib.entry(version="^1"), top.entry(version="^1")])
    calls = watch_git(sandbox)
    assert list(sandbox.build()) == ["lib", "core", "part", "top"]
    assert number(sandbox, "--frozen") == 0
    assert len(calls("ls-remote")) == 2
    assert f"git+{top.url}#rev={top.git('rev-parse', 'HEAD')}&path=libs/core" in sandbox.lock()
    assert str(sandbox.store) not in sandbox.read("stax.lock")
    assert number(sandbox, name="core") == 40


@pytest.mark.parametrize("path", ["../lib", "./link", "absolute"])
def test_a_path_outside_the_checkout_is_refused(sandbox, lib, path):
    top = Repository(sandbox, "top")
    (top.folder / "link").symlink_to(lib.folder)
    top.release("v1.0.0", 1, [{"path": str(lib.folder) if path == "absolute" else path}])
    sandbox.manifest([top.entry(version="^1")])
    sandbox.stax("build", code=1).says("checkout", top.url)


def test_an_override_settles_two_revs(sandbox, lib, top):
    entries = [lib.entry(rev="nightly"), top.entry(version="^1")]
    sandbox.manifest(entries)
    sandbox.stax("build", code=4).says("overrides", f"git+{lib.url}")
    sandbox.manifest(entries, overrides={f"git+{lib.url}": "^2"})
    assert number(sandbox) == 4


def test_a_published_package_keeps_the_commit_that_its_publisher_had(sandbox, lib, registry):
    sandbox.publish(registry.ref("app:1"), packages=[lib.entry(rev="nightly")])
    lib.release("nightly", 99)
    sandbox.manifest([registry.ref("app:1")])
    assert number(sandbox) == 5


def test_a_layout_needs_no_git_with_or_without_the_lock(sandbox, lib, top):
    sandbox.manifest([top.entry()])
    sandbox.build()
    lock = sandbox.read("stax.lock")
    sandbox.stax("vendor", "vendor")
    calls = watch_git(sandbox)
    start_afresh(sandbox)
    assert number(sandbox, "--frozen", "--offline", "--layout", "vendor", name="core") == 40
    start_afresh(sandbox)
    (sandbox.project / "stax.lock").unlink()
    assert number(sandbox, "--layout", "vendor") == 0
    assert sandbox.read("stax.lock") == lock
    sandbox.manifest([lib.entry(rev=lib.commits[1])])
    sandbox.stax("build", "--layout", "vendor", code=3).says("layout", lib.commits[1])
    assert calls() == []


def test_cmake_builds_with_git_packages(sandbox, cmake, top):
    sandbox.manifest([top.entry(version="^1")])
    cmake.project(cmake.program(printing("top.h lib.h core.h", "TOP", "LIB", "CORE"), "top::top"))
    assert cmake.output() == "20 0 40"


def test_bazel_builds_with_git_packages(bazel, top):
    bazel.declare([top.entry(version="^1")])
    bazel.program(printing("top.h lib.h core.h", "TOP", "LIB", "CORE"), "@stax//top")
    assert bazel.output() == "20 0 40"


def test_a_server_that_stalls(sandbox):
    sandbox.configure(network={"stallTimeout": 1})
    with socket.create_server(("127.0.0.1", 0)) as silent:
        sandbox.manifest([{"git": f"http://127.0.0.1:{silent.getsockname()[1]}/lib.git", "rev": "main"}])
        sandbox.stax("build", code=3).says("too slow")


@pytest.mark.uninstrumented
def test_a_fetch_that_is_killed(sandbox, lib, saboteur):
    sandbox.manifest([lib.entry(rev="v1.2.0")])
    files = {path: text.encode() for path, text in number_header("lib", 2).items()}

    for _ in at_each_step(sandbox, saboteur, SIGKILL, "build", every=2):
        sandbox.stax("build")
        assert snapshot(sandbox.installed("lib")) == {"include": None, **files}
        assert not leftovers(sandbox)


def test_a_protocol_that_the_user_forbids_is_not_used(sandbox):
    repository = Repository(sandbox, "lib")
    repository.release("v1", 1)
    sandbox.manifest([repository.entry(rev="v1")])
    sandbox.run("git", "config", "--global", "protocol.file.allow", "never")

    sandbox.stax("build", code=3).says("'file' not allowed")
