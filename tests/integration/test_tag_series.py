"""Repositories whose tags form several series."""

import pytest
import yaml

from harness.git import Repository


@pytest.fixture
def core(sandbox):
    sandbox.manifest()
    return Repository(sandbox, "core")


def release(repository, *tags):
    """Each is a day later than the one before."""
    for day, tag in enumerate(tags, len(repository.git("tag").split()) + 1):
        repository.git("commit", "--allow-empty", "--message", tag,
                       env={"GIT_COMMITTER_DATE": f"2020-01-{day:02}T12:00"})
        repository.git("tag", tag)


def rev_in(sandbox):
    return yaml.safe_load(sandbox.read("stax.yaml"))["packages"][0]["rev"]


@pytest.mark.parametrize(("tags", "taken"), [
    ("v1.2.0 boost-1.85.0 boost-1.89.0 boost-1.90.0.beta1", "boost-1.89.0"),
    ("v9.0.0 boost-1.85.0 boost-1.89.0", "boost-1.89.0"),
    ("boost-1.85.0", "boost-1.85.0"),
    ("old-8.0 old-9.0 v1.0.0", "v1.0.0"),
    ("v1.0.0 nightly-2024.01.05 nightly-2024.01.06", "v1.0.0"),
    ("v1.0.0 docs-2.0.0", "v1.0.0")])
def test_add_takes_the_newest_series_and_says_so(sandbox, core, tags, taken):
    release(core, *tags.split())
    said = sandbox.stax("add", core.url).stderr
    assert rev_in(sandbox) == taken and ("newest series" in said) == taken.startswith("boost")


def test_a_tag_is_compared_with_its_own_series_and_a_range_is_not(sandbox, core):
    release(core, "v1.2.0", "boost-1.85.0", "boost-1.89.0", "v3.0.0")
    sandbox.stax("add", f"{core.url}@1.85")
    assert rev_in(sandbox) == "boost-1.85.0"
    shown = sandbox.stax("outdated", code=None).stdout
    assert "boost-1.89.0" in shown and "v3" not in shown
    sandbox.stax("update", "--bump")
    assert rev_in(sandbox) == "boost-1.89.0"
    sandbox.stax("add", f"{core.url}@^1")
    assert sandbox.build()["core"]["version"] == "v1.2.0"
