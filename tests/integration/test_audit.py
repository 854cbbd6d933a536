"""`stax audit`, against a loopback server and a folder of records."""

import json

import pytest

from harness import Reply, snapshot
from harness.git import Repository

pytestmark = pytest.mark.sanitized

SOURCE = "https://example.invalid/acme/zip"
CRITICAL = "CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:H/I:H/A:H"
MEDIUM = "CVSS:3.1/AV:N/AC:L/PR:N/UI:R/S:C/C:L/I:L/A:N"
VERSION_4 = "CVSS:4.0/AV:N/AC:L/AT:N/PR:N/UI:N/VC:H/VI:H/VA:H/SC:N/SI:N/SA:N"
INCOMPLETE = "CVSS:4.0/AV:N/AC:L"
SCORES = {
    CRITICAL: (9.8, "critical"),
    MEDIUM: (6.1, "medium"),
    "CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:C/C:H/I:H/A:H": (10.0, "critical"),
    "CVSS:3.1/AV:N/AC:L/PR:L/UI:N/S:C/C:H/I:H/A:H": (9.9, "critical"),
    "CVSS:3.1/AV:N/AC:L/PR:H/UI:R/S:C/C:L/I:L/A:N": (4.8, "medium"),
    "CVSS:3.1/AV:L/AC:H/PR:L/UI:N/S:U/C:H/I:H/A:H": (7.0, "high"),
    "CVSS:3.1/AV:P/AC:L/PR:N/UI:N/S:U/C:H/I:H/A:H": (6.8, "medium"),
    "CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:N/I:N/A:N": (0.0, "none"),
    "CVSS:3.0/AV:N/AC:L/PR:N/UI:N/S:U/C:H/I:N/A:N/E:U": (7.5, "high"),
    "CVSS:3.0/AV:N/AC:H/PR:N/UI:N/S:U/C:L/I:N/A:N": (3.7, "low"),
    "AV:N/AC:L/Au:N/C:P/I:N/A:N": (5.0, "medium"),
    "AV:N/AC:L/Au:N/C:N/I:N/A:C": (7.8, "high"),
    "AV:L/AC:H/Au:N/C:C/I:C/A:C": (6.2, "medium"),
    "AV:N/AC:L/Au:N/C:C/I:C/A:C": (10.0, "critical"),
    VERSION_4: (9.3, "critical"),
    VERSION_4 + "/E:U": (9.3, "critical"),
    # From the test vectors of Red Hat's cvss package.
    "CVSS:4.0/AV:N/AC:L/AT:N/PR:N/UI:N/VC:L/VI:H/VA:L/SC:N/SI:H/SA:L": (9.2, "critical"),
    "CVSS:4.0/AV:N/AC:L/AT:N/PR:N/UI:N/VC:L/VI:L/VA:L/SC:H/SI:N/SA:L": (7.8, "high"),
    "CVSS:4.0/AV:N/AC:L/AT:N/PR:N/UI:A/VC:H/VI:H/VA:N/SC:N/SI:L/SA:L": (8.5, "high"),
    "CVSS:4.0/AV:N/AC:L/AT:N/PR:L/UI:N/VC:H/VI:N/VA:L/SC:N/SI:L/SA:N": (7.1, "high"),
    "CVSS:4.0/AV:N/AC:L/AT:N/PR:H/UI:A/VC:L/VI:N/VA:N/SC:H/SI:N/SA:H": (6.0, "medium"),
    "CVSS:4.0/AV:N/AC:L/AT:P/PR:N/UI:N/VC:H/VI:N/VA:N/SC:L/SI:L/SA:H": (9.0, "critical"),
    "CVSS:4.0/AV:N/AC:L/AT:P/PR:N/UI:A/VC:L/VI:L/VA:N/SC:N/SI:N/SA:H": (4.6, "medium"),
    "CVSS:4.0/AV:N/AC:L/AT:P/PR:H/UI:A/VC:N/VI:L/VA:L/SC:L/SI:N/SA:N": (1.8, "low"),
    "CVSS:4.0/AV:N/AC:H/AT:N/PR:L/UI:A/VC:H/VI:H/VA:N/SC:N/SI:L/SA:L": (7.2, "high"),
    "CVSS:4.0/AV:N/AC:H/AT:N/PR:H/UI:A/VC:N/VI:N/VA:N/SC:N/SI:H/SA:N": (4.0, "medium"),
    "CVSS:4.0/AV:N/AC:L/AT:N/PR:N/UI:N/VC:N/VI:N/VA:N/SC:N/SI:N/SA:N": (0.0, "none"),
    INCOMPLETE: (None, "unknown"),
    "CVSS:3.1/AV:N/AC:L": (None, "unknown"),
    CRITICAL + "/A:N": (None, "unknown"),
}


def record(name, *vectors, **keys):
    severity = [{"type": f"CVSS_V{text[5] if text.startswith('CVSS') else 2}", "score": text} for text in vectors]
    return {"id": name, "severity": severity, **keys}


def page(*records, **keys):
    return Reply(body=json.dumps({"vulns": records, **keys}).encode())


def affecting(name, *events, kind="GIT", repo=SOURCE, versions=(), **keys):
    ranges = [{"type": kind, "repo": repo, "events": events}]
    return record(name, affected=[{"ranges": ranges, "versions": versions}], **keys)


def database(sandbox, *records):
    return sandbox.write({f"GIT/{item['id']}.json": json.dumps(item) for item in records}, sandbox.root / "osv")


def audit(sandbox, *flags, code=6):
    report = sandbox.stax("audit", "--json", *flags, code=code).json()
    return {package["name"]: package for package in report["packages"]}


def ids(package):
    return [finding["id"] for finding in package["findings"]]


@pytest.fixture(autouse=True)
def project(sandbox, server, registry):
    """Depends on zip 1.2.3, and asks only the loopback server."""
    sandbox.env["STAX_OSV_URL"] = f"http://{server.host}"
    server.on("/v1/query", lambda request: Reply(body=b"{}") if {"version", "commit"} & set(json.loads(request.body))
              else page(record("of another version")))
    sandbox.publish(registry.ref("zip:1.2.3"), source=SOURCE)
    sandbox.manifest([registry.ref("zip:1.2.3")])


def test_asks_by_source_and_both_spellings_of_the_version_and_writes_nothing(sandbox, server):
    before = snapshot(sandbox.project)
    assert audit(sandbox, code=0)["zip"]["status"] == "clean"
    assert [json.loads(request.body) for request in server.requests] == [
        {"package": {"ecosystem": "GIT", "name": SOURCE}, "version": version} for version in ("1.2.3", "v1.2.3")
    ] + [{"package": {"ecosystem": "GIT", "name": SOURCE}}]
    assert snapshot(sandbox.project) == before


def test_scores_known_vectors(sandbox, server):
    server.on("/v1/query", page(*(record(vector, vector) for vector in SCORES)))
    assert {item["id"]: (item["score"], item["severity"]) for item in audit(sandbox)["zip"]["findings"]} == SCORES


def test_a_threshold_keeps_what_is_unknown_and_a_bad_vector_falls_back(sandbox, server):
    server.on("/v1/query", page(
        record("unknown", INCOMPLETE), record("scored", INCOMPLETE, MEDIUM), record("worst", CRITICAL),
        record("worded", INCOMPLETE, database_specific={"severity": "MODERATE"}),
        record("fuzzed", affected=[{"ecosystem_specific": {"severity": "HIGH"}}])))
    assert ids(audit(sandbox, "--severity", "medium")["zip"]) == ["unknown", "worst", "fuzzed", "scored", "worded"]
    assert ids(audit(sandbox, "--severity", "critical")["zip"]) == ["unknown", "worst"]
    server.on("/v1/query", page(record("scored", MEDIUM)))
    assert audit(sandbox, "--severity", "high", code=0)["zip"]["status"] == "below-threshold"
    sandbox.stax("audit", "--severity", "hihg", code=1).says("high")


def test_follows_pages_skips_withdrawn_records_and_joins_aliases(sandbox, server):
    pages = {
        None: page(record("A", aliases=["CVE-1"]), record("gone", withdrawn="2020-01-01T00:00:00Z"),
                   next_page_token="empty"),
        "empty": Reply(body=b'{"next_page_token": "last"}'),
        "last": page(record("B", CRITICAL, aliases=["CVE-1"]), record("C", MEDIUM)),
    }
    server.on("/v1/query", lambda request: pages[json.loads(request.body).get("page_token")])
    assert [(item["id"], item["aliases"], item["score"]) for item in audit(sandbox)["zip"]["findings"]] == [
        ("A", ["B", "CVE-1"], 9.8), ("C", [], 6.1)]


def test_what_cannot_be_looked_up_is_not_covered_on_any_platform(sandbox, server, registry):
    sandbox.publish(registry.ref("bare:1.0"))
    sandbox.publish(registry.ref("rolling:latest"), source=SOURCE)
    sandbox.manifest([{"ref": registry.ref("bare:1.0"), "platforms": ["windows"]}, registry.ref("rolling:latest")])
    assert {name: item["status"] for name, item in audit(sandbox, code=0).items()} == {
        "bare": "not-covered", "rolling": "not-covered"}
    assert "bare 1.0 is not covered: it names no `source`" in sandbox.stax("audit").stdout
    assert server.requests == []


def test_a_summary_stays_on_its_line(sandbox, server):
    server.on("/v1/query", page(record("A", CRITICAL, summary="over\nflow\x1b[2J")))
    assert sandbox.stax("audit", code=6).stdout.lower().splitlines() == [
        "zip 1.2.3", "  critical  9.8  a", "    over flow\\x1b[2j", "1 package: 1 finding, 0 not covered"]


@pytest.mark.parametrize("reply", [
    Reply(400), Reply(body=b"<html>"), Reply(body=b"[]"), Reply(body=b'{"vulns": 1}'), page({}),
    page(next_page_token="again")])
def test_a_bad_answer_is_an_error(sandbox, server, reply):
    server.on("/v1/query", reply)
    assert sandbox.stax("audit", code=3).says(server.host, "--db").stdout == ""


def test_offline_needs_a_folder(sandbox, server):
    sandbox.build()
    sandbox.stax("audit", "--offline", code=3).says("--db")
    folder = database(sandbox, affecting("A", versions=["1.2.3"]))
    assert ids(audit(sandbox, "--offline", "--db", folder)["zip"]) == ["A"]
    assert server.requests == []


def test_a_folder_matches_listed_tags_and_version_ranges(sandbox):
    folder = database(
        sandbox,
        affecting("listed", repo="git://example.invalid/acme/zip.git/", versions=["v1.2.3"]),
        affecting("unlisted", versions=["v1.2.2"]),
        affecting("elsewhere", repo=SOURCE + "per", versions=["v1.2.3"]),
        affecting("gone", versions=["v1.2.3"], withdrawn="2020-01-01T00:00:00Z"),
        affecting("open", {"introduced": "0"}, {"fixed": "1.10.0"}, kind="SEMVER"),
        affecting("fixed", {"introduced": "0"}, {"fixed": "1.2.3"}, kind="SEMVER"),
        affecting("last", {"introduced": "1.0.0"}, {"last_affected": "1.2.3"}, kind="SEMVER"),
        affecting("past", {"introduced": "1.0.0"}, {"last_affected": "1.2.2"}, kind="SEMVER"),
        affecting("later", {"introduced": "1.3.0"}, kind="SEMVER"),
        affecting("again", {"introduced": "1.2.0"}, {"introduced": "0"}, {"fixed": "1.0.0"}, kind="SEMVER"))
    package = audit(sandbox, "--db", folder)["zip"]
    assert (ids(package), package["notCovered"]) == (["again", "last", "listed", "open"], None)


def test_a_range_of_commits_without_tags_leaves_a_version_not_covered(sandbox):
    package = audit(sandbox, "--db", database(sandbox, affecting("OSV-1", {"introduced": "a" * 40})), code=0)["zip"]
    assert package["status"] == "not-covered" and "OSV-1" in package["notCovered"]


def test_a_missing_empty_or_damaged_folder_is_an_error(sandbox):
    sandbox.stax("audit", "--db", "nowhere", code=2).says("nowhere")
    sandbox.stax("audit", "--db", sandbox.write({}, "osv"), code=1).says("no OSV record")
    sandbox.stax("audit", "--db", sandbox.write({"bad.json": "{"}, "osv"), code=1).says("bad.json")


def test_a_git_package_goes_by_its_commit_or_tag(sandbox, server):
    lib = Repository(sandbox, "lib")
    commit = lib.release("v1.0.0", 1)
    sandbox.manifest([lib.entry(version="^1")])
    assert audit(sandbox, code=0)["lib"]["status"] == "not-covered"
    assert [json.loads(request.body) for request in server.requests] == [{"commit": commit}]
    folder = database(sandbox, affecting("tag", repo=lib.url, versions=["v1.0.0"]))
    assert ids(audit(sandbox, "--db", folder)["lib"]) == ["tag"]
    sandbox.manifest([lib.entry(rev=commit)])
    assert audit(sandbox, "--db", folder, code=0)["lib"]["status"] == "not-covered"
    assert ids(audit(sandbox, "--db", database(sandbox, affecting("end", {"introduced": commit})))["lib"]) == ["end"]


def test_a_repository_that_osv_does_not_track_is_not_covered(sandbox, server):
    server.on("/v1/query", Reply(body=b"{}"))
    folder = database(sandbox, affecting("elsewhere", repo=SOURCE + "per", versions=["v1.2.3"]))
    for flags in ([], ["--db", folder]):
        package = audit(sandbox, *flags, code=0)["zip"]
        assert package["status"] == "not-covered" and "no record" in package["notCovered"]

    database(sandbox, affecting("earlier", versions=["v1.2.2"]))
    assert audit(sandbox, "--db", folder, code=0)["zip"]["status"] == "clean"


def test_an_address_is_also_asked_for_in_lower_case(sandbox, server, registry):
    sandbox.publish(registry.ref("cjson:1.7.15"), source="https://example.invalid/DaveGamble/cJSON")
    sandbox.manifest([registry.ref("cjson:1.7.15")])
    server.on("/v1/query", lambda request: page(record("A")) if b"davegamble/cjson" in request.body else None)
    assert ids(audit(sandbox)["cjson"]) == ["A"]


@pytest.mark.parametrize("name, version, tag, others", [
    ("openssl", "3.0.1", "openssl-3.0.1", ["openssl-3.0.10", "openssl-3.0.1-beta1"]),
    ("libexpat", "2.5.0", "R_2_5_0", ["R_2_5_1", "R_2_50"]),
    ("ffmpeg", "6.0.0", "n6.0", ["n6.0.1"]),
    ("pcre2", "10.42", "pcre2-10.42", ["pcre2-10.42-RC1"])])
def test_a_folder_matches_tags_by_their_digits(sandbox, registry, name, version, tag, others):
    source = f"https://example.invalid/acme/{name}"
    sandbox.publish(registry.ref(f"{name}:{version}"), source=source)
    sandbox.manifest([registry.ref(f"{name}:{version}")])
    folder = database(sandbox, affecting("it", repo=source, versions=[tag]),
                      affecting("others", repo=source, versions=others))
    assert ids(audit(sandbox, "--db", folder)[name]) == ["it"]


def test_a_record_that_the_api_cannot_match_by_tag_is_not_passed_over(sandbox, server):
    records = [affecting("OSV-1", {"introduced": "a" * 40})]
    server.on("/v1/query", lambda request: None if b'"version"' in request.body else page(*records))
    assert "OSV-1" in audit(sandbox, code=0)["zip"]["notCovered"]

    records.append(affecting("OSV-2", {"introduced": "1.0.0"}, kind="SEMVER"))
    assert ids(audit(sandbox)["zip"]) == ["OSV-2"]


def test_covers_all_groups(sandbox, registry):
    sandbox.manifest([{"ref": registry.ref("zip:1.2.3"), "group": "test"}])
    assert audit(sandbox, code=0)["zip"]["status"] == "clean"
