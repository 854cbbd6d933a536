"""`stax update --summary`. The hosts that it links to are led to local repositories and servers."""

import json
import re
import shutil
from xml.etree import ElementTree

import pytest

from harness import Reply, snapshot, tar
from harness.git import Repository, redirect_git
from harness.upkeep import rendered

pytestmark = pytest.mark.sanitized

SOURCE = "https://example.invalid/acme/zip"


def summary(sandbox, *flags, **options):
    file = sandbox.root / "summary.md"
    sandbox.stax("update", "--summary", file, *flags, **options)
    return file.read_text()


def rows(text):
    return [tuple(cell.strip() for cell in line.split("|")[1:-1]) for line in text.splitlines() if line[:3] == "| `"]


def sections(text):
    parts = (part.strip().splitlines() for part in text.split("### ")[1:])
    return {heading: [re.findall("`(.*?)`", item)[1] for item in items] for heading, _, *items in parts}


def database(sandbox, **records):
    """Each record is the versions that it affects, or those and further keys."""
    files = {}
    for name, record in records.items():
        versions, keys = record if isinstance(record, tuple) else (record, {})
        affected = [{"ranges": [{"type": "GIT", "repo": SOURCE, "events": []}], "versions": versions}]
        files[f"{name}.json"] = json.dumps({"id": name, "affected": affected, **keys})
    return sandbox.write(files, sandbox.root / "osv")


@pytest.fixture
def outdated(sandbox, registry):
    """zip can move from 1.0.0 to 1.1.0."""
    sandbox.publish(registry.ref("zip:1.0.0"), source=SOURCE)
    sandbox.manifest([registry.ref("zip:^1")])
    sandbox.build()
    sandbox.publish(registry.ref("zip:1.1.0"), source=SOURCE)


def test_moved_added_and_removed_packages(sandbox, registry):
    for name in ("old", "new", "still"):
        sandbox.publish(registry.ref(f"{name}:0.1.0"))
    sandbox.publish(registry.ref("top:1.0.0"), packages=[registry.ref("old:0.1.0")])
    sandbox.manifest([{"ref": registry.ref("top:1.0.0"), "as": "mine"}, registry.ref("still:0.1.0")])
    sandbox.build()
    sandbox.publish(registry.ref("top:2.0.0"), packages=[registry.ref("new:0.1.0")])
    assert summary(sandbox) == "No package moved.\n"
    text = summary(sandbox, "--bump")
    assert text.startswith("This update changes 3 packages.\n") and "dvisor" not in text
    assert rows(text) == [("`mine`", "`1.0.0`", "`2.0.0`", ""), ("`new`", "", "`0.1.0`", "added"),
                          ("`old`", "`0.1.0`", "", "removed")]


def test_other_content_under_the_same_tag_stands_out(sandbox, registry):
    old = sandbox.publish(registry.ref("zip:1.0.0"))
    sandbox.manifest([registry.ref("zip:1.0.0")])
    sandbox.build()
    new = sandbox.publish(registry.ref("zip:1.0.0"), {"other": ""}, flags=["--force"])
    assert rows(summary(sandbox)) == [
        ("`zip`", f"`1.0.0` at `{old[7:19]}`", f"`1.0.0` at `{new[7:19]}`", "**same version, other content**")]


def test_a_downgrade_stands_out(sandbox, registry, outdated):
    sandbox.stax("update")
    sandbox.stax("yank", registry.ref("zip:1.1.0"))
    assert rows(summary(sandbox)) == [("`zip`", "`1.1.0`", "`1.0.0`", "**downgrade**")]


def test_only_the_duplicate_that_moves_is_listed(sandbox, registry, outdated):
    sandbox.publish(registry.ref("zip:2.0.0"))
    sandbox.manifest([{"ref": registry.ref(f"zip:^{major}"), "as": f"zip{major}"} for major in (1, 2)],
                     policy={"versions": "duplicate"})
    sandbox.build()
    sandbox.publish(registry.ref("zip:2.1.0"))
    assert rows(summary(sandbox)) == [("`zip1`", "`1.0.0`", "`1.1.0`", ""), ("`zip2`", "`2.0.0`", "`2.1.0`", "")]


def test_a_dry_run_tells_the_same_and_changes_nothing(sandbox, registry, outdated):
    sandbox.manifest([registry.ref("zip:1.0.0")])
    sandbox.build()
    before = snapshot(sandbox.project)
    printed = sandbox.stax("update", "--bump", "--dry-run", "--summary", "-").says("dry run").stdout
    assert snapshot(sandbox.project) == before
    assert printed == summary(sandbox, "--bump") and rows(printed) == [("`zip`", "`1.0.0`", "`1.1.0`", "")]


def test_a_member_tells_of_the_whole_lock(sandbox, registry):
    sandbox.publish(registry.ref("zip:1.0.0"))
    sandbox.manifest([registry.ref("zip:^1")], "libs/one")
    sandbox.manifest([], "libs/two")
    sandbox.manifest(workspace=["libs/*"])
    sandbox.build()
    sandbox.publish(registry.ref("zip:1.1.0"))
    sandbox.write({"libs/two/new.h": ""})
    assert rows(summary(sandbox, cwd="libs/two")) == [("`zip`", "`1.0.0`", "`1.1.0`", "")]


def test_an_override_is_told_as_what_it_takes(sandbox, registry, outdated):
    sandbox.publish(registry.ref("fork:3.0.0"))
    sandbox.manifest([registry.ref("zip:^1")], overrides={registry.ref("zip"): registry.ref("fork:^3")})
    sandbox.build()
    sandbox.publish(registry.ref("fork:3.1.0"))
    assert [row[1:] for row in rows(summary(sandbox))] == [("`3.0.0`", "`3.1.0`", "")]


@pytest.mark.parametrize("place, link", [
    ("https://github.com/acme/", "https://github.com/acme/zip/compare/{0}...{1}"),
    ("git@github.com:acme/", "https://github.com/acme/zip/compare/{0}...{1}"),
    ("https://gitlab.com/acme/libs/", "https://gitlab.com/acme/libs/zip/-/compare/{0}...{1}"),
    ("https://codeberg.org/acme/", "https://codeberg.org/acme/zip/compare/{0}...{1}"),
    ("https://me@bitbucket.org/acme/", "https://bitbucket.org/acme/zip/branches/compare/{1}%0D{0}"),
    ("https://gitlab.example.invalid/acme/", None), ("https://github.com.invalid/acme/", None),
    ("https://github.com/ac)me/", None), ("https://github.com/acme/../other/", None)])
def test_a_git_package_is_compared_by_its_commits(sandbox, place, link):
    redirect_git(sandbox, place)
    lib = Repository(sandbox, "zip")
    old = lib.release("v1.0.0", 1)
    sandbox.manifest([{"git": place + "zip", "rev": "v1.0.0"}])
    sandbox.build()
    new = lib.release("v1.1.0", 2)
    assert rows(summary(sandbox, "--bump")) == [
        ("`zip`", "`v1.0.0`", "`v1.1.0`", f"[compare]({link.format(old, new)})" if link else "")]


def test_a_branch_moves_from_a_commit_that_may_be_gone(sandbox):
    lib = Repository(sandbox, "zip")
    old = lib.commit({"file": "old"})
    sandbox.manifest([lib.entry(rev="main")])
    sandbox.build()
    shutil.rmtree(sandbox.store)
    new = Repository(sandbox, "zip").commit({"file": "new"})
    result = sandbox.stax("update", "--summary", "-").says("only what the lock says")
    assert rows(result.stdout) == [("`zip`", f"`main` at `{old[:12]}`", f"`main` at `{new[:12]}`", "")]


@pytest.mark.parametrize("tags, link", [
    (["1.0.0", "v1.1.0"], "[compare](https://github.com/acme/zip/compare/1.0.0...v1.1.0)"), (["v1.0.0"], ""), ([], "")])
def test_a_published_package_is_compared_by_the_tags_that_its_source_has(sandbox, registry, tags, link):
    redirect_git(sandbox, "https://github.com/acme/")
    if tags:
        lib = Repository(sandbox, "zip")
        for tag in tags:
            lib.release(tag, 1)
    sandbox.manifest([registry.ref("zip:^1")])
    for version in ("1.0.0", "1.1.0"):
        sandbox.publish(registry.ref(f"zip:{version}"), source="https://me:secret@github.com/acme/zip.git")
        result = sandbox.stax("update", "--summary", "-")
    assert rows(result.stdout) == [("`zip`", "`1.0.0`", "`1.1.0`", link)]
    assert ("has no link" in result.stderr) == (not tags) and "secret" not in result.stdout + result.stderr


@pytest.mark.parametrize("url, page", [
    ("https://github.com/acme/zip/archive/refs/tags/v{0}.tar.gz", "https://github.com/acme/zip/compare"),
    ("https://github.com/acme/zip/releases/download/v{0}/zip.tar?key=secret", "https://github.com/acme/zip/compare"),
    ("https://codeberg.org/acme/zip/archive/v{0}.zip", "https://codeberg.org/acme/zip/compare"),
    ("https://gitlab.com/acme/zip/-/archive/v{0}/zip-v{0}.tar.gz", "https://gitlab.com/acme/zip/-/compare"),
    ("https://example.invalid/zip-{0}.tar.gz", None)])
def test_an_archive_is_compared_by_the_tags_in_its_url(sandbox, server, url, page):
    server.on(".*", lambda request: Reply(body=tar({"file": request.path})))
    sandbox.configure(rewrites={"https://": f"http://{server.host}/"})
    for version in ("1.0", "1.1"):
        sandbox.manifest([{"url": url.format(version)}])
        text = summary(sandbox)
    assert rows(text) == [("`zip`", "`1.0`", "`1.1`", f"[compare]({page}/v1.0...v1.1)" if page else "")]


def test_advisories_that_end_begin_and_stay(sandbox, outdated):
    folder = database(sandbox, FIXED=["v1.0.0"], NEW=["v1.1.0"], BOTH=["v1.0.0", "v1.1.0"], NEITHER=["v0.9.0"],
                      ONE=(["v1.0.0"], {"aliases": ["TWO"]}), TWO=["v1.1.0"])
    assert sections(summary(sandbox, "--db", folder)) == {
        "Advisories that this ends": ["FIXED"], "Advisories that this brings in": ["NEW"],
        "Advisories that still apply": ["BOTH", "TWO"]}


def test_it_says_so_if_no_advisory_applies(sandbox, outdated):
    assert "No advisory applies" in summary(sandbox, "--db", database(sandbox, OLD=["v0.9.0"]))


def test_an_advisory_does_not_end_by_a_version_that_is_not_covered(sandbox, registry, outdated):
    sandbox.publish(registry.ref("zip:1.2.0"))
    found, _, gaps = summary(sandbox, "--db", database(sandbox, FLAW=["v1.0.0"])).partition("### Not covered")
    assert sections(found) == {"Advisories that may still apply": ["FLAW"]} and "it names no `source`" in gaps


HOSTILE = ["@everyone fixes #1", "<img src=x onerror=y> <!--", "[a](http://x.invalid) www.x.invalid", "a|b", "a\\|b",
           "` **b** ``", "a\n/merge\n\n# b", "a\r/close", "b\\", "\u00e9" * 300]


@pytest.mark.parametrize("text", HOSTILE)
def test_the_text_of_a_package_or_an_advisory_stays_text(sandbox, text):
    lib = Repository(sandbox, "zip")
    sandbox.manifest([lib.entry(rev="main")])
    for version in ("1.0.0", text):
        sandbox.manifest(under=lib.folder, version=version, source=SOURCE)
        commit = lib.commit({})
        affected = [{"ranges": [{"type": "GIT", "repo": SOURCE, "events": [{"introduced": commit}]}]}]
        record = {"id": text, "aliases": [text + "2"], "summary": text, "affected": affected}
        markdown = summary(sandbox, "--db", sandbox.write({"a.json": json.dumps(record)}, sandbox.root / "osv"))
    page = ElementTree.fromstring(f"<page>{rendered(markdown)}</page>")
    assert {element.tag for element in page.iter()} <= {
        "page", "p", "table", "thead", "tbody", "tr", "th", "td", "h3", "ul", "li", "code"}
    [[_, _, cell, remarks]] = page.findall("table/tbody/tr")
    shown = text.replace("\n", " ").replace("\r", "\\x0d")[:100] + "..." * (len(text) > 100)
    assert [code.text for code in cell] == [shown.replace("\\|", "\\x5c|")] and remarks.text is None
    assert page.findall("ul/li/code")[2].text == shown
    prose = "".join((element.tail or "") + (element.text or "") * (element.tag != "code") for element in page.iter())
    assert re.fullmatch(r"[A-Za-z1\s.:()]*", prose) and not re.search(r"^\s*/|\r", markdown, re.MULTILINE)


@pytest.mark.parametrize("flags, code, fact", [
    (["--summary", "missing/summary.md"], 1, "folder does not exist"), (["--summary", "."], 1, "not a file"),
    (["--summary", "stax.lock"], 1, "the project needs"), (["--summary", "stax.yaml"], 1, "the project needs"),
    (["--summary", "summary.md", "--db", "missing"], 2, "missing"), (["--db", "."], 1, "add --summary"),
    (["--summary", "-", "--json"], 1, "both be printed")])
def test_a_summary_that_cannot_be_made_leaves_the_lock(sandbox, outdated, flags, code, fact):
    before = snapshot(sandbox.project)
    sandbox.stax("update", *flags, code=code).says(fact)
    assert snapshot(sandbox.project) == before


def test_a_failed_update_leaves_the_last_summary(sandbox, registry):
    sandbox.manifest([registry.ref("absent:1.0.0")])
    sandbox.write({"summary.md": "as it was"})
    sandbox.stax("update", "--summary", "summary.md", code=3)
    assert sandbox.read("summary.md") == "as it was"
