"""How ranges become versions: over a real registry's tags, together, and held by the lock."""

import json
import re

import pytest

from harness import Namespace, Registry, Reply, closed_port, image, layer
from harness.catalog import Catalog


@pytest.fixture
def catalog(sandbox, registry):
    return Catalog(sandbox, registry)


def tag_lists(requests):
    return sorted(request.split("/")[-3] for request in requests if "/tags/list" in request)


def test_each_form_of_range(catalog, sandbox):
    catalog.stock("lib", "0.1.0 0.1.5 0.2.0 1.0.0 1.2.0 1.2.9 1.9.0 1.10.0 2.0.0 2.1.0-rc.1 latest nightly 9.x-dev")
    expected = {"^1.2": "1.10.0", "^0.1": "0.1.5", "~1.2": "1.2.9", "1.x": "1.10.0", "1.2.x": "1.2.9", "1.*": "1.10.0",
                "*": "2.0.0", ">=1": "2.0.0", ">1.2 <1.10": "1.9.0", "<=1.2": "1.2.9", "<1": "0.2.0",
                "=1.2.0": "1.2.0", "1.0 - 1.9": "1.9.0", "^0.1 || ~1.0": "1.0.0"}
    for selector, tag in expected.items():
        (sandbox.project / "stax.lock").unlink(missing_ok=True)
        catalog.declare(f"lib:{selector}")
        assert (selector, catalog.chosen()) == (selector, {"lib": tag})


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
def test_which_tags_are_versions(catalog, tags, selector, expected):
    catalog.stock("lib", tags)
    catalog.declare(f"lib:{selector}")
    assert catalog.locked() == {"lib": expected}


def test_the_lock_keys_a_range_as_declared(catalog, sandbox):
    digests = catalog.stock("lib", "1.0.0 1.1.0")
    catalog.declare("lib:^1")
    sandbox.stax("build")
    assert sandbox.lock() == {
        catalog.ref("lib:^1"): {"dependencies": [], "digest": digests["1.1.0"], "resolved": "1.1.0"}}


def test_a_named_tag_is_locked_and_does_not_float(catalog, sandbox):
    old = catalog.put("lib:stable")
    catalog.declare("lib:stable", policy={"floating": "deny"})
    sandbox.stax("build")
    new = catalog.put("lib:stable", description="moved")
    assert sandbox.build()["lib"]["digest"] == old
    assert sandbox.build("--refresh-lock")["lib"]["digest"] == new


@pytest.mark.parametrize("entry", ["lib:^1", "lib:1.x", "lib:latest", "lib"])
def test_floating_selectors(catalog, sandbox, entry):
    catalog.stock("lib", "1.0.0 latest")
    sandbox.manifest([catalog.ref(entry)])
    sandbox.stax("build").says("warning", "stax.yaml:2:3", "floating")
    catalog.declare(entry)
    assert "warning" not in sandbox.stax("build").stderr
    catalog.declare(entry, policy={"floating": "deny"})
    catalog.refusal(code=1).says("stax.yaml:5:3", "floating")


def test_only_the_users_own_manifests_are_held_to_the_floating_policy(catalog, sandbox):
    catalog.put("lib:1.0.0")
    catalog.put("top:1.0.0", "lib:^1")
    catalog.declare("top:1.0.0", policy={"floating": "deny"})
    assert "warning" not in sandbox.stax("build").stderr
    sandbox.manifest([catalog.ref("lib:^1")], under="near")
    catalog.declare("./near", policy={"floating": "deny"})
    catalog.refusal(code=1).says("near/stax.yaml:2:3")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("second, select, expected", [
    ("<1.4", "highest", "1.3.0"), ("<1.4", "lowest", "1.2.0"), ("1.2.0", "highest", "1.2.0"),
    ("1.3.0", "lowest", "1.3.0")])
def test_constraints_are_met_together(catalog, order, second, select, expected):
    catalog.stock("base", "1.1.0 1.2.0 1.3.0 1.4.0 2.0.0")
    catalog.put("left:1", "base:^1.2")
    catalog.put("right:1", f"base:{second}")
    catalog.declare(*["left:1", "right:1"][::order], policy={"select": select})
    assert catalog.locked() == {"base": expected, "left": "1", "right": "1"}


def test_the_diamond_of_the_manual(catalog, sandbox):
    catalog.stock("base", "1.1.0 1.2.0 1.3.0 1.4.0 2.0.0")
    catalog.put("left:1", "base:^1.2", priority=10)
    catalog.put("right:1", "base:<1.4")
    catalog.declare("left:1", "right:1")
    assert list(catalog.chosen().items()) == [("base", "1.3.0"), ("left", "1"), ("right", "1")]
    assert [catalog.chosen(flag)["base"] for flag in ("--minimal", "--latest")] == ["1.2.0", "2.0.0"]
    catalog.put("base:1.3.1")
    for entries, expected in ((["left:1"], "1.3.0"), (["left:1", "right:1", "base:1.2.0"], "1.2.0")):
        catalog.declare(*entries)
        assert catalog.chosen()["base"] == expected

    catalog.put("right:1", "base:^2")
    for keys, expected in [({"overrides": {"base": "2.0.0"}}, {"base": "2.0.0"}),
                           ({"policy": {"versions": "duplicate"}}, {"base": "1.4.0", "base--2.0.0": "2.0.0"}),
                           ({"policy": {"versions": "priority"}}, {"base": "1.4.0"})]:
        (sandbox.project / "stax.lock").unlink()
        catalog.declare("left:1", "right:1", **keys)
        assert catalog.locked() == expected | {"left": "1", "right": "1"}


def test_a_published_range_is_not_held_to_what_its_publisher_saw(catalog, sandbox):
    catalog.put("base:1.0.0")
    sandbox.publish(catalog.ref("top:1"), {"tag": "1"}, [catalog.ref("base:^1")])
    catalog.put("base:1.1.0")
    catalog.declare("top:1")
    assert catalog.locked()["base"] == "1.1.0"


def test_a_locked_version_stays_while_it_fits(catalog):
    catalog.stock("lib", "1.0.0 1.1.0")
    catalog.declare("lib:^1")
    assert catalog.locked() == {"lib": "1.1.0"}
    catalog.stock("lib", "1.2.0 1.3.0")
    catalog.put("top:1", "lib:>=1.1")
    for entries in (["lib:^1"], ["lib:^1.1"], ["top:1", "lib:^1.1"], ["top:1"]):
        catalog.declare(*entries)
        assert catalog.locked()["lib"] == "1.1.0"
    catalog.declare("top:1", "lib:^1.2")
    assert catalog.locked()["lib"] == "1.3.0"


def test_a_refresh_moves_what_it_names(catalog, sandbox):
    for name in ("deep", "other"):
        catalog.put(f"{name}:1.0.0")
    catalog.put("top:1.0.0", "deep:^1")
    catalog.declare("top:^1", "other:^1")
    sandbox.stax("build")
    for name in ("deep", "other"):
        catalog.put(f"{name}:1.1.0")
    catalog.put("top:1.1.0", "deep:^1")

    assert catalog.locked("--refresh-lock=top") == {"deep": "1.0.0", "top": "1.1.0", "other": "1.0.0"}
    assert catalog.locked("--refresh-lock=deep") == {"deep": "1.1.0", "top": "1.1.0", "other": "1.0.0"}
    moved = sandbox.stax("build", "--refresh-lock")
    assert re.search(r"other.*1\.0\.0.*1\.1\.0", moved.stdout + moved.stderr)


def test_frozen_names_a_range_that_changed(catalog, sandbox):
    catalog.stock("lib", "1.0.0 2.0.0")
    catalog.declare("lib:^1")
    sandbox.stax("build")
    catalog.declare("lib:^2")
    catalog.refusal("--frozen").says(catalog.ref("lib:^2"))


def test_what_an_abandoned_choice_brought_goes_with_it(catalog, sandbox):
    catalog.stock("base", "1.0.0 2.0.0")
    catalog.put("extra:1")
    catalog.put("mid:1.0.0")
    catalog.put("mid:1.1.0", "base:^1", "extra:1", "absent:1")
    catalog.put("cap:1", "mid:<1.1")
    catalog.declare("mid:^1", "base:*", "cap:1")
    assert catalog.locked() == {"mid": "1.0.0", "base": "2.0.0", "cap": "1"}
    assert set(sandbox.lock()) == set(map(catalog.ref, ["mid:^1", "mid:<1.1", "base:*", "cap:1"]))


def test_choices_that_undo_each_other_end_in_one_that_holds(catalog):
    for name, other in ("ab", "ba"):
        catalog.put(f"{name}:1.0.0")
        catalog.put(f"{name}:2.0.0", f"{other}:^1")
    catalog.declare("a:*", "b:*")
    assert sorted(catalog.locked().values()) in (["1.0.0", "2.0.0"], ["1.0.0", "1.0.0"])


@pytest.mark.parametrize("flag, expected", [
    ("--minimal", {"ranged": "1.1.0", "tagged": "1.1.0", "pinned": "1.1.0", "overridden": "1.1.0"}),
    ("--latest", {"ranged": "2.0.0", "tagged": "2.0.0", "pinned": "1.1.0", "overridden": "1.1.0"})])
def test_a_trial_ignores_the_lock_and_never_writes_it(catalog, sandbox, flag, expected):
    digests = {name: catalog.stock(name, "1.0.0 1.1.0 1.2.0 2.0.0 3.0.0-rc.1") for name in expected}
    catalog.declare("ranged:^1.1", "tagged:1.1.0", f"pinned:1.1.0@{digests['pinned']['1.1.0']}", "overridden:^1",
                    overrides={"overridden": "1.1.0"})
    assert catalog.chosen(flag) == expected
    assert not (sandbox.project / "stax.lock").exists()

    locked, lock = catalog.chosen(), sandbox.read("stax.lock")
    assert locked["ranged"] == "1.2.0"
    assert catalog.chosen(flag) == expected
    sandbox.stax("build", flag, env={"CI": "true"})
    assert sandbox.read("stax.lock") == lock
    assert catalog.chosen() == locked
    catalog.refusal(flag, "--frozen", code=1)


@pytest.mark.parametrize("second", ["^2", "2.0.0"])
def test_when_nothing_fits_the_printed_override_settles_it(catalog, second):
    catalog.stock("base", "1.2.0 1.3.0 2.0.0 nightly")
    catalog.put("left:1", "base:^1.2")
    catalog.put("deep:1", f"base:{second}")
    catalog.put("right:1", "deep:1")
    catalog.declare("left:1", "right:1")
    paths = (["left:1", "base:^1.2"], ["right:1", "deep:1", f"base:{second}"])
    result = catalog.refusal().says("1.2.0, 1.3.0, 2.0.0", "overrides",
                                    *(" -> ".join(map(catalog.ref, path)) for path in paths))
    catalog.follow_override(result)
    assert catalog.locked()["base"] == "2.0.0"


def test_a_range_over_tags_that_are_no_versions_picks_none(catalog):
    catalog.stock("lib", "latest nightly 1.2.3.4.5")
    catalog.declare("lib:*")
    catalog.refusal().says("stax.yaml:5:3", "none of its tags is a version")


def test_a_range_and_a_named_tag_must_agree(catalog):
    catalog.stock("base", "1.0.0 stable")
    catalog.put("top:1", "base:stable")
    catalog.declare("base:^1", "top:1")
    catalog.follow_override(catalog.refusal().says(catalog.ref("base:stable"), catalog.ref("base:^1")))
    assert set(catalog.locked()) == {"base", "top"}


def test_a_range_over_a_repository_that_is_not_there(catalog):
    catalog.declare("absent:^1")
    catalog.refusal(code=3).says(catalog.ref("absent"), "stax.yaml:5:3")


@pytest.mark.parametrize("selector", ["^", "^banana", ">=1 <", "^1 ||", ">>1", "^1.2.3.4.5", "1.x.3 <2", "^1, <2",
                                      "^" + "9" * 30])
def test_a_malformed_range(catalog, selector):
    catalog.declare(f"lib:{selector}")
    catalog.refusal(code=1).says("stax.yaml:5:3", selector, "^1.2")
    catalog.declare("lib:1", overrides={"lib": selector})
    catalog.refusal(code=1).says("stax.yaml:5:8", selector, "^1.2")


def test_a_malformed_range_in_a_package_names_the_package(catalog):
    catalog.put("top:1", "lib:^banana")
    catalog.declare("top:1")
    catalog.refusal(code=1).says(catalog.ref("top"), "^banana")


def test_a_yanked_version_serves_only_locks_and_exact_tags(catalog, sandbox, registry):
    catalog.stock("lib", "1.0.0 1.1.0")
    published = registry.manifest_bytes("lib:1.1.0")
    catalog.declare("lib:^1")
    sandbox.stax("build")
    sandbox.stax("yank", catalog.ref("lib:1.1.0"))

    assert registry.manifest_bytes("lib:1.1.0") == published
    assert catalog.locked() == {"lib": "1.1.0"}
    assert catalog.chosen("--latest") == {"lib": "1.0.0"}
    assert catalog.locked("--refresh-lock") == {"lib": "1.0.0"}
    catalog.declare("lib:^1.1")
    catalog.refusal().says("1.1.0 (yanked)")
    catalog.declare("lib:^1", "lib:1.1.0")
    assert catalog.locked() == {"lib": "1.1.0"}


def test_a_range_of_one_version_names_it_exactly(catalog, sandbox):
    catalog.stock("lib", "1.0.0 1.1.0")
    sandbox.stax("yank", catalog.ref("lib:1.1.0"))
    catalog.declare("lib:=1.1.0")
    assert catalog.locked() == {"lib": "1.1.0"}


def test_yanking_can_be_undone_and_repeated(catalog, sandbox):
    catalog.stock("lib", "1.0.0 1.1.0")
    catalog.declare("lib:^1")
    for flags, expected in [(["--undo"], "1.1.0"), ([], "1.0.0"), ([], "1.0.0"), (["--undo"], "1.1.0"), ([], "1.0.0")]:
        sandbox.stax("yank", catalog.ref("lib:1.1.0"), *flags)
        assert catalog.chosen("--refresh-lock") == {"lib": expected}


@pytest.mark.parametrize("name, code", [("lib:9.0.0", 3), ("lib:^1", 1), ("lib", 1), ("lib:stable", 1)])
def test_what_cannot_be_yanked(catalog, sandbox, registry, name, code):
    catalog.stock("lib", "1.0.0 stable latest")
    with registry.recording() as requests:
        sandbox.stax("yank", catalog.ref(name), code=code).says(catalog.ref("lib"))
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
def test_each_repositorys_tags_are_listed_once_a_run(catalog, registry, versions):
    catalog.stock("base", "1.0.0 1.1.0 1.2.0")
    catalog.put("mid:1.0.0", "base:<1.2")
    catalog.put("mid:1.1.0", "base:^1.2")
    catalog.put("cap:1", "mid:<1.1", "base:>=1")
    catalog.declare("mid:^1", "base:^1", "cap:1", policy={"versions": versions})
    for flags in ([], ["--refresh-lock"], ["--minimal"]):
        with registry.recording() as requests:
            catalog.chosen("-j", 8, *flags)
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


def test_a_tag_list_from_a_mirror_without_the_origin(catalog, sandbox, registry):
    catalog.stock("lib", "1.0.0 1.1.0")
    empty = Namespace(registry.server, registry.name + "empty")
    with closed_port() as origin:
        sandbox.configure({origin: {"mirrors": [empty.prefix, registry.prefix]}})
        sandbox.manifest([f"{origin}/lib:^1"])
        assert catalog.locked() == {"lib": "1.1.0"}
    assert registry.server.host not in sandbox.read("stax.lock")


def test_a_tag_list_through_a_pull_through_cache(catalog, sandbox, registry):
    catalog.stock("lib", "1.0.0 1.1.0")
    catalog.declare("lib:^1")
    with Registry(sandbox.root / "cache", proxy={"remoteurl": f"http://{registry.server.host}"}) as cache:
        sandbox.configure({registry.server.host: {"mirrors": [cache.host]}})
        assert catalog.chosen() == {"lib": "1.1.0"}
        assert tag_lists(cache.requests()) == ["lib"]
