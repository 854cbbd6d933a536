"""`stax add`, with what people paste."""

import gzip
import hashlib

import pytest
import yaml

from harness import Reply, closed_port, snapshot, tar
from harness.catalog import Catalog
from harness.git import Repository, redirect_git

GITHUB = "https://github.com/acme/fmt"
GITLAB = "https://gitlab.com/acme/fmt"


@pytest.fixture(autouse=True)
def project(sandbox):
    """Git takes the public hosts for a local folder, and nothing else gets past the proxy."""
    redirect_git(sandbox, "https://github.com/", "https://gitlab.com/", "git@github.com:", "ssh://git@github.com/")
    sandbox.write({"stax.yaml": "packages:\n"})
    with closed_port() as dead_proxy:
        sandbox.env |= {"http_proxy": f"http://{dead_proxy}", "https_proxy": f"http://{dead_proxy}",
                        "no_proxy": "127.0.0.1"}
        yield


@pytest.fixture
def fmt(sandbox):
    fmt = Repository(sandbox, "acme/fmt")
    for tag in ("9.1.0", "v10.1.0", "v10.2.1", "v11.0.0-rc1"):
        fmt.commit({"tag": tag, "src/file": ""}, tag)
    fmt.git("branch", "release/10")
    (fmt.folder.parent / "fmt.git").symlink_to("fmt")
    return fmt


@pytest.fixture
def catalog(sandbox, registry):
    catalog = Catalog(sandbox, registry)
    catalog.stock("fmt", "9.1.0 10.1.0 10.2.1 11.0.0")
    catalog.declare()
    return catalog


def entries(sandbox):
    return yaml.safe_load(sandbox.read("stax.yaml"))["packages"]


@pytest.mark.parametrize("pasted, entry", [
    ("gh:acme/fmt", {"git": GITHUB, "rev": "v10.2.1"}),
    ("gl:acme/fmt@10.1.0", {"git": GITLAB, "rev": "v10.1.0"}),
    ("gh:acme/fmt@v9.1.0", {"git": GITHUB, "rev": "9.1.0"}),
    ("gh:acme/fmt@10", {"git": GITHUB, "rev": "v10.2.1"}),
    ("gh:acme/fmt@^9", {"git": GITHUB, "version": "^9"}),
    ("gh:acme/fmt#main", {"git": GITHUB, "rev": "main"}),
    ("github.com/acme/fmt", {"git": GITHUB, "rev": "v10.2.1"}),
    (f"{GITHUB}.git", {"git": f"{GITHUB}.git", "rev": "v10.2.1"}),
    (f"{GITHUB}/?tab=readme-ov-file#readme", {"git": GITHUB, "rev": "v10.2.1"}),
    (f"{GITHUB}/releases", {"git": GITHUB, "rev": "v10.2.1"}),
    (f"{GITHUB}/releases/tag/v10.1.0", {"git": GITHUB, "rev": "v10.1.0"}),
    (f"{GITHUB}/tree/release/10", {"git": GITHUB, "rev": "release/10"}),
    (f"{GITHUB}/tree/release/10/src", {"git": GITHUB, "rev": "release/10", "subdir": "src"}),
    (f"{GITHUB}/blob/v10.1.0/src/file#L1", {"git": GITHUB, "rev": "v10.1.0"}),
    (f"{GITLAB}/-/tree/9.1.0?ref_type=tags", {"git": GITLAB, "rev": "9.1.0"}),
    (f"{GITLAB}/-/releases/9.1.0", {"git": GITLAB, "rev": "9.1.0"}),
    ("git@github.com:acme/fmt.git", {"git": "git@github.com:acme/fmt.git", "rev": "v10.2.1"}),
    ("git@github.com:acme/fmt.git@10.1.0", {"git": "git@github.com:acme/fmt.git", "rev": "v10.1.0"}),
    ("ssh://git@github.com/acme/fmt", {"git": "ssh://git@github.com/acme/fmt", "rev": "v10.2.1"}),
])
def test_a_git_repository(sandbox, fmt, pasted, entry):
    assert sandbox.stax("add", pasted).stdout == "target_link_libraries(<target> PRIVATE fmt::fmt)\n"
    assert entries(sandbox) == [entry] and list(sandbox.build("--frozen", "--offline")) == ["fmt"]


def test_a_link_to_a_commit(sandbox, fmt):
    commit = fmt.git("rev-parse", "HEAD~")
    sandbox.stax("add", f"{GITHUB}/commit/{commit}")
    assert entries(sandbox) == [{"git": GITHUB, "rev": commit}]


def test_a_repository_without_versions_gives_its_default_branch(sandbox):
    lib = Repository(sandbox, "lib")
    commit = lib.commit({"file": ""})
    sandbox.stax("add", lib.url)
    assert entries(sandbox) == [{"git": lib.url}] and sandbox.lock()[f"git+{lib.url}"]["commit"] == commit


def test_adding_it_again_changes_the_version_and_keeps_the_rest(sandbox, fmt):
    sandbox.manifest([{"git": GITHUB, "version": "^9", "as": "format"}])
    assert "format::format" in sandbox.stax("add", "gh:acme/fmt@10.1.0").stdout
    assert entries(sandbox) == [{"git": GITHUB, "rev": "v10.1.0", "as": "format"}]


def test_an_archive_and_then_its_next_release(sandbox, server):
    contents = {version: gzip.compress(tar({"version": version})) for version in ("1.0", "1.1")}
    for version, content in contents.items():
        server.on(f"/x-{version}.tar.gz", Reply(body=content))
    old, new = (f"http://{server.host}/x-{version}.tar.gz" for version in contents)
    sandbox.stax("add", old)
    assert entries(sandbox) == [{"url": old}]
    sandbox.manifest([{"url": old, "sha256": hashlib.sha256(contents["1.0"]).hexdigest()}])
    sandbox.stax("add", new)
    assert entries(sandbox) == [{"url": new, "sha256": hashlib.sha256(contents["1.1"]).hexdigest()}]
    sandbox.stax("remove", "x")
    assert sandbox.lock() == {}


@pytest.mark.parametrize("pasted, written", [
    ("fmt", "fmt:11.0.0"), ("fmt@10.1.0", "fmt:10.1.0"), ("fmt@v10.1.0", "fmt:10.1.0"), ("fmt@10", "fmt:10.2.1"),
    ("fmt@^9", "fmt:^9"), ("fmt:9.1.0", "fmt:9.1.0"),
])
def test_a_reference(sandbox, catalog, pasted, written):
    sandbox.stax("add", pasted)
    assert entries(sandbox) == [written]


def test_it_takes_the_newest_version_that_fits_the_graph(sandbox, catalog):
    catalog.put("log:1", "fmt:^10")
    sandbox.stax("add", "log:1")
    sandbox.stax("add", "fmt")
    assert entries(sandbox) == ["log:1", "fmt:10.2.1"]


@pytest.mark.parametrize("order", [["log", "fmt"], ["fmt", "log"]])
def test_also_among_those_that_are_added_together(sandbox, catalog, order):
    catalog.put("log:1", "fmt:^10")
    sandbox.stax("add", *order)
    assert sorted(entries(sandbox)) == ["fmt:10.2.1", "log:1"]


def test_a_missing_version_is_blamed_on_the_new_entry(sandbox, catalog):
    catalog.put("log:1", "fmt:^10")
    sandbox.stax("add", "log:1")
    for pasted in ("fmt:10.2.2", "fmt@10.2.2"):
        said = sandbox.stax("add", pasted, code=3).says("10.2.2", "9.1.0, 10.1.0, 10.2.1, 11.0.0").stderr
        assert "log" not in said.replace("catalog", "")


def test_several_kinds_at_once_are_all_added_or_none(sandbox, registry, server, fmt):
    sandbox.publish(registry.ref("log:1"))
    server.on("/x-1.tgz", Reply(body=gzip.compress(tar({"file": ""}))))
    sandbox.manifest(under="util")
    pasted = [registry.ref("log"), "./util", "gh:acme/fmt", f"http://{server.host}/x-1.tgz"]
    before = snapshot(sandbox.project)
    for bad in ("gh:acme/absent", f"http://{server.host}/absent-1.tgz", registry.ref("log2:1")):
        sandbox.stax("add", *pasted, bad, code=3)
        assert snapshot(sandbox.project) == before
    assert "PRIVATE log::log util::util fmt::fmt x::x)" in sandbox.stax("add", *pasted).stdout


@pytest.mark.parametrize("pasted, fact", [
    (["gh:acme/fmt@"], "no version after"), (["gh:acme/fmt@10#main"], "both a version and a rev"),
    (["gh:acme/fmt", "gh:acme/fmt@9"], "named twice"), (["gh:acme/fmt", "./x", "--as", "y"], "--as names one"),
    (["127.0.0.1:1/fmt#main"], "only a git URL"),
])
def test_a_mistake_is_explained(sandbox, fmt, pasted, fact):
    sandbox.stax("add", *pasted, code=1).says(fact)


def test_the_line_for_bazel(sandbox, fmt):
    sandbox.write({"MODULE.bazel": ""})
    assert sandbox.stax("add", "gh:acme/fmt").stdout == 'deps = ["@stax//fmt"]\n'
