"""How ranges become versions: over a real registry's tags, together, and held by the lock."""

import json
import re

import pytest

from harness import Namespace, Registry, Reply, closed_port, image, layer
from harness.shelf import Shelf


@pytest.fixture
def shelf(sandbox, registry):
    return Shelf(sandbox, registry)


def tag_lists(requests):
    return sorted(request.split("/")[-3] for request in requests if "/tags/list" in request)


def test_each_form_of_range(shelf, sandbox):
    shelf.stock("lib", "0.1.0 0.1.5 0.2.0 1.0.0 1.2.0 1.2.9 1.9.0 1.10.0 2.0.0 2.1.0-rc.1 latest nightly 9.x-dev")
    expected = {"^1.2": "1.10.0", "^0.1": "0.1.5", "~1.2": "1.2.9", "1.x": "1.10.0", "1.2.x": "1.2.9", "1.*": "1.10.0",
                "*": "2.0.0", ">=1": "2.0.0", ">1.2 <1.10": "1.9.0", "<=1.2": "1.2.9", "<1": "0.2.0",
                "=1.2.0": "1.2.0", "1.0 - 1.9": "1.9.0", "^0.1 || ~1.0": "1.0.0"}
    for selector, tag in expected.items():
        (sandbox.project / "stax.lock").unlink(missing_ok=True)
        shelf.declare(f"lib:{selector}")
        assert (selector, shelf.chosen()) == (selector, {"lib": tag})


@pytest.mark.parametrize("tags, selector, expected", [
    ("1.0.0 v1.1.0", "^1", "v1.1.0"),
    ("1.0.0 1.1.0_build.5", "^1", "1.1.0_build.5"),
    ("25.0.3 25.1", "^25", "25.1"),
    ("25.1 25.1.0", "^25", "25.1.0"),
    ("1.2 1.2.5", "1.2", "1.2"),
    ("1.0.0 1.1.0-rc.1", "^1", "1.0.0"),
    ("1.1.0-rc.2 1.1.0-rc.10 1.2.0-rc.1", "^1.1.0-rc.1", "1.1.0-rc.10"),
    ("1.1.0-rc.2 1.1.0", "^1.1.0-rc.1", "1.1.0"),
    ("1.0.0-rc.1", "*", "1.0.0-rc.1"),
    ("1.0.0 2.0.0-rc.1", "*", "1.0.0"),
])
def test_which_tags_are_versions(shelf, tags, selector, expected):
    shelf.stock("lib", tags)
    shelf.declare(f"lib:{selector}")
    assert shelf.settled() == {"lib": expected}


def test_the_lock_keys_a_range_as_declared(shelf, sandbox):
    digests = shelf.stock("lib", "1.0.0 1.1.0")
    shelf.declare("lib:^1")
    sandbox.stax("build")
    assert sandbox.lock() == {
        shelf.ref("lib:^1"): {"dependencies": [], "digest": digests["1.1.0"], "resolved": "1.1.0"}}


def test_a_named_tag_is_locked_and_does_not_float(shelf, sandbox):
    old = shelf.put("lib:stable")
    shelf.declare("lib:stable", policy={"floating": "deny"})
    sandbox.stax("build")
    new = shelf.put("lib:stable", description="moved")
    assert sandbox.build()["lib"]["digest"] == old
    assert sandbox.build("--refresh-lock")["lib"]["digest"] == new


@pytest.mark.parametrize("entry", ["lib:^1", "lib:1.x", "lib:latest", "lib"])
def test_floating_selectors(shelf, sandbox, entry):
    shelf.stock("lib", "1.0.0 latest")
    sandbox.manifest([shelf.ref(entry)])
    sandbox.stax("build").says("warning", "stax.yaml:2:3", "floating")
    shelf.declare(entry)
    assert "warning" not in sandbox.stax("build").stderr
    shelf.declare(entry, policy={"floating": "deny"})
    shelf.refusal(code=1).says("stax.yaml:5:3", "floating")


def test_only_the_users_own_manifests_are_held_to_the_floating_policy(shelf, sandbox):
    shelf.put("lib:1.0.0")
    shelf.put("top:1.0.0", "lib:^1")
    shelf.declare("top:1.0.0", policy={"floating": "deny"})
    assert "warning" not in sandbox.stax("build").stderr
    sandbox.manifest([shelf.ref("lib:^1")], under="near")
    shelf.declare("./near", policy={"floating": "deny"})
    shelf.refusal(code=1).says("near/stax.yaml:2:3")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("second, select, expected", [
    ("<1.4", "highest", "1.3.0"), ("<1.4", "lowest", "1.2.0"), ("1.2.0", "highest", "1.2.0"),
    ("1.3.0", "lowest", "1.3.0")])
def test_constraints_are_met_together(shelf, order, second, select, expected):
    shelf.stock("base", "1.1.0 1.2.0 1.3.0 1.4.0 2.0.0")
    shelf.put("left:1", "base:^1.2")
    shelf.put("right:1", f"base:{second}")
    shelf.declare(*["left:1", "right:1"][::order], policy={"select": select})
    assert shelf.settled() == {"base": expected, "left": "1", "right": "1"}


def test_the_diamond_of_the_manual(shelf, sandbox):
    shelf.stock("base", "1.1.0 1.2.0 1.3.0 1.4.0 2.0.0")
    shelf.put("left:1", "base:^1.2", priority=10)
    shelf.put("right:1", "base:<1.4")
    shelf.declare("left:1", "right:1")
    assert list(shelf.chosen().items()) == [("base", "1.3.0"), ("left", "1"), ("right", "1")]
    assert [shelf.chosen(flag)["base"] for flag in ("--minimal", "--latest")] == ["1.2.0", "2.0.0"]
    shelf.put("base:1.3.1")
    for entries, expected in ((["left:1"], "1.3.0"), (["left:1", "right:1", "base:1.2.0"], "1.2.0")):
        shelf.declare(*entries)
        assert shelf.chosen()["base"] == expected

    shelf.put("right:1", "base:^2")
    for keys, expected in [({"overrides": {"base": "2.0.0"}}, {"base": "2.0.0"}),
                           ({"policy": {"versions": "duplicate"}}, {"base": "1.4.0", "base--2.0.0": "2.0.0"}),
                           ({"policy": {"versions": "priority"}}, {"base": "1.4.0"})]:
        (sandbox.project / "stax.lock").unlink()
        shelf.declare("left:1", "right:1", **keys)
        assert shelf.settled() == expected | {"left": "1", "right": "1"}


def test_a_published_range_is_not_held_to_what_its_publisher_saw(shelf, sandbox):
    shelf.put("base:1.0.0")
    sandbox.publish(shelf.ref("top:1"), {"tag": "1"}, [shelf.ref("base:^1")])
    shelf.put("base:1.1.0")
    shelf.declare("top:1")
    assert shelf.settled()["base"] == "1.1.0"


def test_a_locked_version_stays_while_it_fits(shelf):
    shelf.stock("lib", "1.0.0 1.1.0")
    shelf.declare("lib:^1")
    assert shelf.settled() == {"lib": "1.1.0"}
    shelf.stock("lib", "1.2.0 1.3.0")
    shelf.put("top:1", "lib:>=1.1")
    for entries in (["lib:^1"], ["lib:^1.1"], ["top:1", "lib:^1.1"], ["top:1"]):
        shelf.declare(*entries)
        assert shelf.settled()["lib"] == "1.1.0"
    shelf.declare("top:1", "lib:^1.2")
    assert shelf.settled()["lib"] == "1.3.0"


def test_a_refresh_moves_what_it_names(shelf, sandbox):
    for name in ("deep", "other"):
        shelf.put(f"{name}:1.0.0")
    shelf.put("top:1.0.0", "deep:^1")
    shelf.declare("top:^1", "other:^1")
    sandbox.stax("build")
    for name in ("deep", "other"):
        shelf.put(f"{name}:1.1.0")
    shelf.put("top:1.1.0", "deep:^1")

    assert shelf.settled("--refresh-lock=top") == {"deep": "1.0.0", "top": "1.1.0", "other": "1.0.0"}
    assert shelf.settled("--refresh-lock=deep") == {"deep": "1.1.0", "top": "1.1.0", "other": "1.0.0"}
    moved = sandbox.stax("build", "--refresh-lock")
    assert re.search(r"other.*1\.0\.0.*1\.1\.0", moved.stdout + moved.stderr)


def test_frozen_names_a_range_that_changed(shelf, sandbox):
    shelf.stock("lib", "1.0.0 2.0.0")
    shelf.declare("lib:^1")
    sandbox.stax("build")
    shelf.declare("lib:^2")
    shelf.refusal("--frozen").says(shelf.ref("lib:^2"))


def test_what_an_abandoned_choice_brought_goes_with_it(shelf, sandbox):
    shelf.stock("base", "1.0.0 2.0.0")
    shelf.put("extra:1")
    shelf.put("mid:1.0.0")
    shelf.put("mid:1.1.0", "base:^1", "extra:1", "absent:1")
    shelf.put("cap:1", "mid:<1.1")
    shelf.declare("mid:^1", "base:*", "cap:1")
    assert shelf.settled() == {"mid": "1.0.0", "base": "2.0.0", "cap": "1"}
    assert set(sandbox.lock()) == set(map(shelf.ref, ["mid:^1", "mid:<1.1", "base:*", "cap:1"]))


def test_choices_that_undo_each_other_end_in_one_that_holds(shelf):
    for name, other in ("ab", "ba"):
        shelf.put(f"{name}:1.0.0")
        shelf.put(f"{name}:2.0.0", f"{other}:^1")
    shelf.declare("a:*", "b:*")
    assert sorted(shelf.settled().values()) in (["1.0.0", "2.0.0"], ["1.0.0", "1.0.0"])


def test_there_is_no_backtracking(shelf):
    shelf.stock("base", "1.0.0 2.0.0")
    shelf.put("mid:1.0.0", "base:^1")
    shelf.put("mid:1.1.0", "base:^2")
    shelf.declare("mid:^1", "base:^1")
    shelf.refusal().says("no version of " + shelf.ref("base"))
    shelf.declare("mid:~1.0", "base:^1")
    assert shelf.settled() == {"base": "1.0.0", "mid": "1.0.0"}


@pytest.mark.parametrize("flag, expected", [
    ("--minimal", {"ranged": "1.1.0", "tagged": "1.1.0", "pinned": "1.1.0", "overridden": "1.1.0"}),
    ("--latest", {"ranged": "2.0.0", "tagged": "2.0.0", "pinned": "1.1.0", "overridden": "1.1.0"})])
def test_a_trial_ignores_the_lock_and_never_writes_it(shelf, sandbox, flag, expected):
    digests = {name: shelf.stock(name, "1.0.0 1.1.0 1.2.0 2.0.0 3.0.0-rc.1") for name in expected}
    shelf.declare("ranged:^1.1", "tagged:1.1.0", f"pinned:1.1.0@{digests['pinned']['1.1.0']}", "overridden:^1",
                  overrides={"overridden": "1.1.0"})
    assert shelf.chosen(flag) == expected
    assert not (sandbox.project / "stax.lock").exists()

    locked, lock = shelf.chosen(), sandbox.read("stax.lock")
    assert locked["ranged"] == "1.2.0"
    assert shelf.chosen(flag) == expected
    sandbox.stax("build", flag, env={"CI": "true"})
    assert sandbox.read("stax.lock") == lock
    assert shelf.chosen() == locked
    shelf.refusal(flag, "--frozen", code=1)


@pytest.mark.parametrize("second", ["^2", "2.0.0"])
def test_when_nothing_fits_the_printed_override_settles_it(shelf, second):
    shelf.stock("base", "1.2.0 1.3.0 2.0.0 nightly")
    shelf.put("left:1", "base:^1.2")
    shelf.put("deep:1", f"base:{second}")
    shelf.put("right:1", "deep:1")
    shelf.declare("left:1", "right:1")
    paths = (["left:1", "base:^1.2"], ["right:1", "deep:1", f"base:{second}"])
    result = shelf.refusal().says("1.2.0, 1.3.0, 2.0.0", "overrides",
                                  *(" -> ".join(map(shelf.ref, path)) for path in paths))
    shelf.follow_override(result)
    assert shelf.settled()["base"] == "2.0.0"


def test_a_range_over_tags_that_are_no_versions_picks_none(shelf):
    shelf.stock("lib", "latest nightly 1.2.3.4")
    shelf.declare("lib:*")
    shelf.refusal().says("stax.yaml:5:3", "none of its tags is a version")


def test_a_range_and_a_named_tag_must_agree(shelf):
    shelf.stock("base", "1.0.0 stable")
    shelf.put("top:1", "base:stable")
    shelf.declare("base:^1", "top:1")
    shelf.follow_override(shelf.refusal().says(shelf.ref("base:stable"), shelf.ref("base:^1")))
    assert set(shelf.settled()) == {"base", "top"}


def test_a_range_over_a_repository_that_is_not_there(shelf):
    shelf.declare("absent:^1")
    shelf.refusal(code=3).says(shelf.ref("absent"), "stax.yaml:5:3")


@pytest.mark.parametrize("selector", ["^", "^banana", ">=1 <", "^1 ||", ">>1", "^1.2.3.4", "1.x.3 <2", "^1, <2",
                                      "^" + "9" * 30])
def test_a_malformed_range(shelf, selector):
    shelf.declare(f"lib:{selector}")
    shelf.refusal(code=1).says("stax.yaml:5:3", selector, "^1.2")
    shelf.declare("lib:1", overrides={"lib": selector})
    shelf.refusal(code=1).says("stax.yaml:5:8", selector, "^1.2")


def test_a_malformed_range_in_a_package_names_the_package(shelf):
    shelf.put("top:1", "lib:^banana")
    shelf.declare("top:1")
    shelf.refusal(code=1).says(shelf.ref("top"), "^banana")


def test_a_yanked_version_serves_only_locks_and_exact_tags(shelf, sandbox, registry):
    shelf.stock("lib", "1.0.0 1.1.0")
    published = registry.manifest_bytes("lib:1.1.0")
    shelf.declare("lib:^1")
    sandbox.stax("build")
    sandbox.stax("yank", shelf.ref("lib:1.1.0"))

    assert registry.manifest_bytes("lib:1.1.0") == published
    assert shelf.settled() == {"lib": "1.1.0"}
    assert shelf.chosen("--latest") == {"lib": "1.0.0"}
    assert shelf.settled("--refresh-lock") == {"lib": "1.0.0"}
    shelf.declare("lib:^1.1")
    shelf.refusal().says("1.1.0 (yanked)")
    shelf.declare("lib:^1", "lib:1.1.0")
    assert shelf.settled() == {"lib": "1.1.0"}


def test_a_range_of_one_version_names_it_exactly(shelf, sandbox):
    shelf.stock("lib", "1.0.0 1.1.0")
    sandbox.stax("yank", shelf.ref("lib:1.1.0"))
    shelf.declare("lib:=1.1.0")
    assert shelf.settled() == {"lib": "1.1.0"}


def test_yanking_can_be_undone_and_repeated(shelf, sandbox):
    shelf.stock("lib", "1.0.0 1.1.0")
    shelf.declare("lib:^1")
    for flags, expected in [(["--undo"], "1.1.0"), ([], "1.0.0"), ([], "1.0.0"), (["--undo"], "1.1.0"), ([], "1.0.0")]:
        sandbox.stax("yank", shelf.ref("lib:1.1.0"), *flags)
        assert shelf.chosen("--refresh-lock") == {"lib": expected}


@pytest.mark.parametrize("name, code", [("lib:9.0.0", 3), ("lib:^1", 1), ("lib", 1), ("lib:stable", 1)])
def test_what_cannot_be_yanked(shelf, sandbox, registry, name, code):
    shelf.stock("lib", "1.0.0 stable latest")
    with registry.recording() as requests:
        sandbox.stax("yank", shelf.ref(name), code=code).says(shelf.ref("lib"))
    assert not [request for request in requests if request.startswith("PUT")]


def test_ranges_and_yanks_in_a_layout(sandbox):
    sandbox.env["STAX_LAYOUT"] = str(sandbox.root / "layout")
    with closed_port() as host:
        for tag in ("1.0.0", "1.1.0", "1.2.0"):
            sandbox.publish(f"{host}/lib:{tag}")
        sandbox.stax("yank", f"{host}/lib:1.2.0")
        sandbox.manifest([f"{host}/lib:^1"])
        assert sandbox.build()["lib"]["version"] == "1.1.0"


@pytest.mark.parametrize("versions", ["fail", "duplicate", "priority"])
def test_each_repositorys_tags_are_listed_once_a_run(shelf, registry, versions):
    shelf.stock("base", "1.0.0 1.1.0 1.2.0")
    shelf.put("mid:1.0.0", "base:<1.2")
    shelf.put("mid:1.1.0", "base:^1.2")
    shelf.put("cap:1", "mid:<1.1", "base:>=1")
    shelf.declare("mid:^1", "base:^1", "cap:1", policy={"versions": versions})
    for flags in ([], ["--refresh-lock"], ["--minimal"]):
        with registry.recording() as requests:
            shelf.chosen("-j", 8, *flags)
        assert tag_lists(requests) == ["base", "mid"]


def test_a_tag_list_of_several_pages(sandbox, server):
    def page(request):
        number = int(request.query.get("page", ["0"])[0])
        link = {"Link": f'</v2/lib/tags/list?page={number + 1}>; rel="next"'} if number < 2 else {}
        return Reply(200, json.dumps({"tags": pages[number]}).encode(), link)

    pages = [["1.0.0", "1.3.0"], ["1.2.0"], ["1.1.0", "yanked-1-1.3.0"]]
    server.on("/v2/lib/tags/list", page)
    server.serve("lib:1.2.0", image(layer({"a": ""})))
    sandbox.manifest([f"{server.host}/lib:^1"])
    assert sandbox.build()["lib"]["version"] == "1.2.0"
    assert sum(request.path.endswith("/tags/list") for request in server.requests) == 3


@pytest.mark.parametrize("link, fact", [("/v2/lib/tags/list", "limit"), ("http://{other}/", "continues at")])
def test_a_tag_list_that_does_not_end_here(sandbox, server, link, fact):
    with closed_port() as other:
        headers = {"Link": f'<{link.format(other=other)}>; rel="next"'}
        server.on("/v2/lib/tags/list", Reply(200, b'{"tags": ["1.0.0"]}', headers))
        sandbox.manifest([f"{server.host}/lib:^1"])
        sandbox.stax("build", code=3).says(fact)
    assert not (sandbox.project / "stax.lock").exists()


def test_a_tag_list_from_a_mirror_without_the_origin(shelf, sandbox, registry):
    shelf.stock("lib", "1.0.0 1.1.0")
    empty = Namespace(registry.server, registry.name + "empty")
    with closed_port() as origin:
        sandbox.configure({origin: {"mirrors": [empty.prefix, registry.prefix]}})
        sandbox.manifest([f"{origin}/lib:^1"])
        assert shelf.settled() == {"lib": "1.1.0"}
    assert registry.server.host not in sandbox.read("stax.lock")


def test_a_tag_list_through_a_pull_through_cache(shelf, sandbox, registry):
    shelf.stock("lib", "1.0.0 1.1.0")
    shelf.declare("lib:^1")
    with Registry(sandbox.root / "cache", proxy={"remoteurl": f"http://{registry.server.host}"}) as cache:
        sandbox.configure({registry.server.host: {"mirrors": [cache.host]}})
        assert shelf.chosen() == {"lib": "1.1.0"}
        assert tag_lists(cache.requests()) == ["lib"]
