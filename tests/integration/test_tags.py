"""Tags as projects write them."""

import pytest

from harness.catalog import Catalog
from harness.git import Repository

pytestmark = pytest.mark.sanitized


def tagged(sandbox, name, tags):
    repository = Repository(sandbox, name)
    for tag in tags.split():
        repository.commit({"tag": tag}, tag)
    return repository


def chosen(sandbox, repository, version):
    sandbox.manifest([repository.entry(version=version)])
    sandbox.build()
    return (sandbox.installed(repository.folder.name) / "tag").read_text()


@pytest.mark.parametrize("name, tags, version, expected", [
    ("boost", "boost-1.84.0 boost-1.85.0 boost-1.86.0.beta1", "^1", "boost-1.85.0"),
    ("curl", "curl-7_88_1 curl-8_5_0 curl-8_10_1 tiny-curl-8_11_0", "^8", "curl-8_10_1"),
    ("openssl", "OpenSSL_1_1_1 OpenSSL_1_1_1w OpenSSL_1_1_1a openssl-3.0.13", "^1", "OpenSSL_1_1_1w"),
    ("lib", "6.4.2 6.4.2.2 6.4.2.10", "~6.4", "6.4.2.10"),
    ("lib", "1.3.0 20240329", ">=1.2", "1.3.0"),
    ("lib", "20230802 20240329", ">=1.2", "20240329"),
    ("lib", "release-1.2.0 v1.2.0 lib-1.2.0", "^1", "v1.2.0"),
    ("lib", "v1.2.0 docs-2.0.0", ">=1", "v1.2.0"),
])
def test_a_range_chooses_among_them(sandbox, name, tags, version, expected):
    assert chosen(sandbox, tagged(sandbox, name, tags), version) == expected


def test_a_locked_version_stays(sandbox, registry):
    catalog = Catalog(sandbox, registry)
    catalog.stock("lib", "20240329")
    catalog.declare("lib:>=1.2")
    catalog.chosen()
    catalog.stock("lib", "1.3.0")
    assert catalog.locked() == {"lib": "20240329"}
    assert catalog.chosen("--refresh-lock") == {"lib": "1.3.0"}


def test_outdated_and_bump_compare_them(sandbox):
    boost = tagged(sandbox, "boost", "boost-1.84.0 boost-1.85.0")
    sandbox.manifest([boost.entry(rev="boost-1.84.0")])
    assert [package["newest"] for package in sandbox.stax("outdated", "--json").json()["packages"]] == ["boost-1.85.0"]
    sandbox.stax("update", "--bump")
    assert "rev: boost-1.85.0" in sandbox.read("stax.yaml")


def test_outdated_names_what_it_could_not_compare(sandbox):
    sandbox.manifest([tagged(sandbox, "lib", "spring v2.0").entry(rev="spring")])
    result = sandbox.stax("outdated").says("could not compare lib: 'spring' is not a version")
    assert "all packages are up to date" not in result.stderr
    assert [package["name"] for package in sandbox.stax("outdated", "--json").json()["notCompared"]] == ["lib"]
