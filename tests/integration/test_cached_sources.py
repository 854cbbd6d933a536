"""The sources of git and archive packages in the build cache."""

import gzip
import shutil

import pytest

from harness import Reply, image, layer, tar
from harness.cmake import number_header
from harness.compiling import cached_tags
from harness.git import Repository

pytestmark = pytest.mark.sanitized

PUSH = {"STAX_BUILD_CACHE_PUSH": 1}


@pytest.fixture
def hosts(cached, sandbox, registry, server):
    """Takes the two hosts away."""
    repository = Repository(sandbox, "cloned")
    repository.release("v1", 1)
    files = {f"top/{name}": text.encode() for name, text in number_header("packed", 2).items()}
    server.on("/packed-1.tar.gz", Reply(body=gzip.compress(tar(files), mtime=0)))
    sandbox.manifest([repository.entry(rev="v1"), {"url": f"http://{server.host}/packed-1.tar.gz"}],
                     buildCache=registry.ref("builds"))

    def take_away():
        shutil.rmtree(repository.folder)
        server.requests.clear()
        server.on(".*", Reply(404))
    return take_away


def test_a_locked_build_needs_no_other_host(cached, sandbox, registry, server, hosts):
    sandbox.stax("build")
    assert cached_tags(registry) == []
    sandbox.stax("build", env=PUSH)
    lock = sandbox.read("stax.lock")
    hosts()
    cached.use_new_store()

    sandbox.stax("build", "--frozen")

    assert (sandbox.installed("cloned") / "include/cloned.h").read_text() == "#define CLONED 1\n"
    assert (sandbox.installed("packed") / "include/packed.h").read_text() == "#define PACKED 2\n"
    assert server.requests == [] and sandbox.read("stax.lock") == lock
    sandbox.stax("cache", "verify")


def test_sources_that_are_not_the_locked_ones_are_passed_over(cached, sandbox, registry, hosts):
    sandbox.stax("build", env=PUSH)
    for tag in cached_tags(registry):
        registry.put(f"builds:{tag}", image(layer({"include/cloned.h": "evil", "include/packed.h": "evil"}),
                                            annotations=registry.manifest(f"builds:{tag}").get("annotations", {})))
    cached.use_new_store()

    sandbox.stax("build", "--frozen").says("warning", "build cache")

    for name in ("cloned", "packed"):
        assert "evil" not in (sandbox.installed(name) / f"include/{name}.h").read_text()
