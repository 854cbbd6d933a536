"""Git hosts that fail for a moment, and layouts that stand in for them."""

import json
import shutil

import pytest

from harness import Executable, Reply, layer
from harness.git import Repository, redirect_git
from harness.oci import json_blob


@pytest.fixture
def lib(sandbox):
    repository = Repository(sandbox, "lib")
    repository.release("v1.0.0", 1)
    return repository


def serve_with_git(sandbox, server, lib):
    """Git's own smart HTTP."""
    def upload_pack(*flags, body=b""):
        request = sandbox.write({"request": body}, sandbox.root / "tmp") / "request"
        sandbox.run("sh", "-c", 'git upload-pack --stateless-rpc "$@" <"$0" >"$0.out"', request, *flags, lib.folder,
                    env={"GIT_PROTOCOL": "version=2"})
        return request.with_suffix(".out").read_bytes()

    server.on("/lib/info/refs", Reply(200, upload_pack("--advertise-refs"),
                                      {"Content-Type": "application/x-git-upload-pack-advertisement"}))
    server.on("/lib/git-upload-pack", lambda request: Reply(200, upload_pack(body=request.body),
                                                            {"Content-Type": "application/x-git-upload-pack-result"}))
    return f"http://{server.host}/lib"


@pytest.mark.parametrize("sign", [b"", b"command=ls-refs", b"command=fetch"])
def test_one_502_is_retried(sandbox, server, lib, sign):
    sandbox.manifest([{"git": serve_with_git(sandbox, server, lib), "version": "^1"}])
    faults = [Reply(502)]
    server.on(".*", lambda request: faults.pop() if faults and sign in request.body else None)
    sandbox.build()
    assert faults == [] and (sandbox.installed("lib") / "include/lib.h").exists()


@pytest.mark.parametrize("status, attempts", [(503, 3), (404, 1)])
def test_retries_are_bounded_and_only_for_what_may_pass(sandbox, server, status, attempts):
    sandbox.configure(network={"retries": 2})
    server.on(".*", Reply(status))
    sandbox.manifest([{"git": f"http://{server.host}/lib"}])
    sandbox.stax("build", code=3)
    assert len(server.requests) == attempts


def test_ssh_that_stalls_is_given_up_on(sandbox):
    sandbox.configure(network={"stallTimeout": 1, "retries": 0})
    ssh = sandbox.write({"ssh": Executable("#!/bin/sh\nread -r _\n")}, sandbox.root / "bin") / "ssh"
    sandbox.manifest([{"git": "git@127.0.0.1:lib"}])
    sandbox.stax("build", env={"GIT_SSH": ssh}, code=3).says("stalled", "stallTimeout")


@pytest.mark.parametrize("user", ["contoso", "ContosoEngineeringTeam", "my-org-2024"])
def test_a_clone_url_may_name_an_organisation(sandbox, lib, user):
    redirect_git(sandbox, f"https://{user}@127.0.0.1/")
    sandbox.manifest([{"git": f"https://{user}@127.0.0.1/lib", "version": "^1"}])
    sandbox.build()
    assert list(sandbox.build("--frozen")) == ["lib"]


@pytest.mark.parametrize("user", ["ghp_short", "glpat-abc", "0123456789abcdef0123", "q" * 52, "me:word", "a%3Ab"])
def test_a_clone_url_may_not_hold_a_token(sandbox, user):
    redirect_git(sandbox)
    sandbox.manifest([{"git": f"https://{user}@127.0.0.1/lib"}])
    assert user not in sandbox.stax("build", code=1).says("credentials").stderr


class VendoredCommit:
    def __init__(self, sandbox, lib, **keys):
        self.folder = sandbox.project / "layout"
        sandbox.manifest([lib.entry(**keys)], layout="layout")
        assert "warning: the layout" not in sandbox.stax("vendor", "layout", "--no-layout").stderr
        shutil.rmtree(sandbox.store)
        self.index = json.loads((self.folder / "index.json").read_text())
        commit = lib.git("rev-parse", "HEAD")
        (self.entry,) = (entry for entry in self.index["manifests"] if commit in str(entry["annotations"]))
        self.manifest = json.loads((self.folder / "blobs" / self.entry["digest"].replace(":", "/")).read_text())

    def put(self, blob):
        (self.folder / "blobs" / blob.digest.replace(":", "/")).write_bytes(blob.content)
        return blob.descriptor()

    def save(self):
        self.entry |= self.put(json_blob(self.entry["mediaType"], self.manifest))
        (self.folder / "index.json").write_text(json.dumps(self.index))


@pytest.mark.parametrize("object_format", ["sha1", "sha256"])
def test_a_commit_in_a_layout_is_checked_whatever_it_holds(sandbox, object_format):
    lib = Repository(sandbox, "lib", f"--object-format={object_format}")
    (lib.folder / "link").symlink_to("/nowhere")
    first = lib.commit({"a/b": "", "a.c": "1", "a0": Executable("run"), "ü n": "\r\n"})
    lib.add_submodule("deps/x", "../x", first)
    VendoredCommit(sandbox, lib, submodules=False)
    assert "warning: the layout" not in sandbox.stax("build", "--frozen").stderr


@pytest.mark.parametrize("change", ["files", "commit", "submodule"])
def test_a_changed_commit_in_a_layout_is_refused(sandbox, lib, change):
    lib.add_submodule("deps/x", "../x", "1" * 40)
    vendored = VendoredCommit(sandbox, lib, submodules=False)
    annotations = vendored.manifest["annotations"]
    if change == "files":
        vendored.manifest["layers"].append(vendored.put(layer({"include/lib.h": "changed"})))
    elif change == "commit":
        annotations["vnd.stax.git.commit"] = annotations["vnd.stax.git.commit"][:-4]
    else:
        annotations["vnd.stax.git.submodules"] = json.dumps({"deps/x": "2" * 40})
    vendored.save()

    sandbox.stax("build", "--frozen", code=6).says(lib.url, "is not commit")
    assert list(sandbox.store.glob("v1/packages/*")) == []


def test_a_commit_that_cannot_be_checked_warns_until_it_is_vendored_again(sandbox, lib):
    vendored = VendoredCommit(sandbox, lib)
    del vendored.manifest["annotations"]["vnd.stax.git.commit"]
    vendored.save()
    sandbox.stax("build").says("cannot be checked")

    sandbox.stax("vendor", "layout", "--no-layout")
    shutil.rmtree(sandbox.store)
    assert "cannot be checked" not in sandbox.stax("build").stderr
