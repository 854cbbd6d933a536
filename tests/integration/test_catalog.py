"""`stax add NAME`, `stax search`, and the catalogues behind them."""

import hashlib
import io
import tarfile

import pytest

from harness import snapshot
from harness.cmake import printing
from harness.sandbox import Executable
from harness.server import Reply
from harness.team_catalog import HOST, TeamCatalog, library_on

FIRST = {"rev": "v1.0.0"}
INDIRECT = FIRST | {"indirect": "true"}


@pytest.fixture
def team(sandbox):
    return TeamCatalog(sandbox)


@pytest.fixture
def chain(team):
    team.row("low", aliases=["Bottom"])
    team.row("mid", library_on("mid", "low"), needs=["low"])
    team.row("top", library_on("top", "mid"), needs="mid")
    return team


def output_of(cmake, name):
    cmake.project(cmake.program(printing(f"{name}.h", f"{name}()"), f"{name}::{name}"))
    return cmake.output()


def test_a_row_brings_what_it_needs_and_a_build_needs_no_catalogue(sandbox, chain, cmake):
    assert sandbox.stax("add", "top").stdout == "target_link_libraries(<target> PRIVATE top::top)\n"
    assert chain.entries() == {"top": FIRST | {"needs": ["mid"]}, "mid": INDIRECT | {"needs": ["low"]}, "low": INDIRECT}
    assert all(key.startswith(f"git+{HOST}") for key in sandbox.lock())
    chain.configure(catalogs=["./gone"])
    assert output_of(cmake, "top") == "3"


@pytest.mark.parametrize("typed", ["low", "LOW", "bottom", "catalog:Bottom", "low[]"])
def test_a_row_is_found_by_any_of_its_names(sandbox, chain, typed):
    sandbox.stax("add", typed)
    assert chain.entries() == {"low": FIRST}


@pytest.mark.parametrize(("version", "written", "option"), [
    ("", {"rev": "v2.1.0"}, "new"), ("@1", {"rev": "v1.1.0"}, "old"), ("@1.0.0", {"rev": "v1.0.0"}, "old"),
    ("@^1", {"version": "^1"}, "old"), ("@main", {"rev": "main"}, "new")])
def test_a_version_chooses_the_keys(sandbox, team, version, written, option):
    team.row("lib", tags=["v1.0.0", "v1.1.0", "v2.1.0", "v3.0.0-rc1"], cmake={"options": {"A": "new", "B": "both"}},
             versions={"<2": {"cmake": {"options": {"A": "old"}}}})
    sandbox.stax("add", f"lib{version}")
    assert team.entries() == {"lib": written | {"cmake": {"options": {"A": option, "B": "both"}}}}


def test_a_row_may_limit_its_versions_and_those_of_its_needs(sandbox, team):
    team.row("low", tags=["v1.0.0", "v2.0.0"], features={"fast": {"cmake": {"options": {"FAST": "ON"}}}})
    team.row("lib", tags=["v1.0.0", "v2.0.0"], version="^1", needs=["low[fast]@1"])
    sandbox.stax("add", "lib")
    assert team.entries() == {"lib": FIRST | {"needs": ["low"]},
                              "low": INDIRECT | {"cmake": {"options": {"FAST": "ON"}}}}


def archive_of(files):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(f"top/{name}")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return content.getvalue()


def test_an_archive_has_its_releases_and_takes_later_ones(sandbox, team, server):
    content = archive_of(library_on("lib"))
    digest = hashlib.sha256(content).hexdigest()
    server.on("/mirror/.*", Reply(body=content))
    team.configure(rewrites={"https://files.invalid/": f"http://{server.host}/mirror/", "https://": "/nowhere"})
    team.write("lib", {"url": "https://files.invalid/{major}.{minor}/lib-{version}.tar.gz",
                       "releases": {"1.10.0": digest, "1.9.0": "0" * 64}})
    sandbox.stax("add", "lib")
    assert list(team.entries().values()) == [{"url": "https://files.invalid/1.10/lib-1.10.0.tar.gz", "sha256": digest}]
    sandbox.stax("add", "lib@2.0.1")
    assert list(team.entries().values()) == [{"url": "https://files.invalid/2.0/lib-2.0.1.tar.gz"}]
    assert list(sandbox.lock()) == ["url+https://files.invalid/2.0/lib-2.0.1.tar.gz"]
    assert [request.path for request in server.requests].count("/mirror/2.0/lib-2.0.1.tar.gz") == 1
    sandbox.stax("add", "lib@1.9", code=6).says("is not the archive that was pinned")


@pytest.fixture
def with_features(chain):
    chain.row("lib", features={
        "low": {"needs": "low", "cmake": {"options": {"WITH_LOW": "ON"}}},
        "part": {"names": ["a", "b"], "cmake": {"options": {"PARTS": ["{feature}"]}}}})
    return chain


def test_features_are_named_and_their_lists_are_joined(sandbox, with_features):
    sandbox.stax("add", "lib[a, B]")
    assert with_features.entries() == {"lib": FIRST | {"cmake": {"options": {"PARTS": ["a", "b"]}}}}
    sandbox.stax("add", "lib[lwo]", code=1).says("no feature of lib named 'lwo'", "did you mean low")


@pytest.mark.parametrize("commands", [[["low"], ["lib"]], [["lib", "low"]], [["low", "lib"]]])
def test_a_feature_comes_on_when_the_project_has_its_needs(sandbox, with_features, commands):
    for names in commands:
        sandbox.stax("add", *names)
    assert with_features.entries() == {
        "low": FIRST, "lib": FIRST | {"needs": ["low"], "cmake": {"options": {"WITH_LOW": "ON"}}}}


def test_features_of_two_rows_make_no_cycle(sandbox, team):
    team.row("one", features={"two": {"needs": "two"}})
    team.row("two", features={"one": {"needs": "one"}})
    sandbox.stax("add", "one", "two")
    assert team.entries() == {"one": FIRST | {"needs": ["two"]}, "two": FIRST}


@pytest.mark.parametrize("entry", [
    '  - {git: "URL", rev: v1.0.0, cmake: {options: {PARTS: a, MINE: "1"}}}  # why\n',
    '  - git: URL  # why\n    rev: v1.0.0\n    cmake:\n      options:\n'
    '        PARTS:\n          - a\n        MINE: 1\n',
    "  - cmake: {options: {PARTS: [a], MINE: 1}}  # why\n    rev: v1.0.0\n    git: 'URL'\n"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_feature_is_merged_into_an_entry_as_it_was_typed(sandbox, with_features, entry, newline):
    sandbox.write({"stax.yaml": f"packages:\n{entry.replace('URL', HOST + 'lib')}".replace("\n", newline)})
    sandbox.stax("add", "lib[b,low]")
    assert with_features.entries() == {"low": INDIRECT, "lib": FIRST | {
        "needs": ["low"], "cmake": {"options": {"PARTS": ["a", "b"], "MINE": "1", "WITH_LOW": "ON"}}}}
    written = (sandbox.project / "stax.yaml").read_bytes()
    assert b"# why" in written and written.count(b"\n") == written.count(newline.encode())


def test_a_long_entry_takes_several_lines(sandbox, team):
    options = {f"A_RATHER_LONG_OPTION_{number}": "it's: #1" for number in range(8)}
    team.row("lib", cmake={"options": options})
    sandbox.write({"stax.yaml": "name: app\n"})
    sandbox.stax("add", "lib")
    assert team.entries() == {"lib": FIRST | {"cmake": {"options": options}}}
    assert max(map(len, sandbox.read("stax.yaml").splitlines())) < 120


def test_no_deps_adds_only_what_was_named(sandbox, chain, cmake):
    sandbox.stax("add", "--no-deps", "mid")
    assert chain.entries() == {"mid": FIRST}
    cmake.project()
    cmake.refusal().says("it requires low, which no package of this project provides; run `stax add low`")
    sandbox.stax("add", "low")
    cmake.configure()
    assert output_of(cmake, "mid") == "2"


def test_what_the_build_files_require_is_added_for_a_url(sandbox, chain):
    chain.row("extra")
    chain.repository("mine", library_on("mine", "mid", lines=["find_package(extra)", "find_package(Threads REQUIRED)"]))
    assert "warning" not in sandbox.stax("add", f"{HOST}mine#v1.0.0").stderr
    assert chain.entries() == {"mine": FIRST, "mid": INDIRECT | {"needs": ["low"]}, "low": INDIRECT}


def test_a_later_version_may_require_what_its_row_does_not_know(sandbox, chain):
    chain.row("other")
    chain.row("lib", library_on("lib", "low", "other"), needs=["low"])
    sandbox.stax("add", "lib")
    assert chain.entries() == {"lib": FIRST | {"needs": ["low", "other"]}, "low": INDIRECT, "other": INDIRECT}


def test_a_need_that_cannot_be_fetched_is_a_warning_only_for_a_url(sandbox, team):
    team.write("gone", {"git": HOST + "gone"})
    team.row("lib", library_on("lib", "gone", "unheard"))
    before = sandbox.read("stax.yaml")
    sandbox.stax("add", "lib", code=3).says("which lib requires")
    assert sandbox.read("stax.yaml") == before
    sandbox.stax("add", f"{HOST}lib#v1.0.0").says("warning: lib requires gone, and gone could not be added",
                                                  "lib requires unheard, which no catalogue has")
    assert team.entries() == {"lib": FIRST}


def test_a_library_that_the_project_has_is_used_whatever_its_source(sandbox, chain):
    sandbox.write(library_on("low"), "third_party/own")
    sandbox.stax("add", "./third_party/own")
    sandbox.stax("add", "mid")
    assert chain.entries() == {"own": {"ref": "./third_party/own"}, "mid": FIRST | {"needs": ["own"]}}
    sandbox.stax("add", "low@1", code=1).says("the project has low from another source")


@pytest.mark.parametrize("name", ["low", "fork"])
def test_a_library_that_is_added_later_replaces_an_indirect_one(sandbox, chain, cmake, name):
    sandbox.stax("add", "mid")
    fork = chain.repository(f"me/{name}", library_on("low") | {"low.c": "int low(void) { return 40; }"})
    sandbox.stax("add", fork.url).says("takes the place of the indirect low")
    assert chain.entries() == {"mid": FIRST | {"needs": [name]}, name: fork.entry(**FIRST)}
    assert output_of(cmake, "mid") == "41"


def test_remove_drops_what_nothing_needs_any_more(sandbox, chain):
    chain.repository("mine", library_on("mine", "low"))
    sandbox.stax("add", "top", f"{HOST}mine#v1.0.0")
    sandbox.stax("remove", "mid", code=1).says("mid is needed by top")
    sandbox.stax("remove", "top")
    assert chain.entries() == {"mine": FIRST, "low": INDIRECT}
    sandbox.stax("remove", "mine")
    assert chain.entries() == {} and sandbox.lock() == {}


def test_an_indirect_entry_becomes_direct_and_back(sandbox, chain):
    sandbox.stax("add", "mid")
    sandbox.stax("add", "low")
    assert chain.entries()["low"] == FIRST
    sandbox.stax("remove", "low").says("low stays as an indirect entry, since it is needed by mid")
    assert chain.entries()["low"] == INDIRECT


def test_a_library_of_the_machine_is_written_as_system_or_provided(sandbox, team):
    system = {"pkgConfig": ["thing"], "apt": ["libthing-dev"]}
    team.write("thing", {"system": system})
    team.row("lib", needs=["thing"])
    sandbox.stax("add", "lib", "thing")
    assert team.entries() == {"lib": FIRST | {"system": system}, "thing": {"provided": "thing", "system": system}}


def test_a_feature_does_not_hide_what_an_entry_found_by_itself(sandbox, chain):
    chain.row("lib", library_on("lib", "low"), features={"more": {"needs": ["other"]}})
    chain.row("other")
    sandbox.stax("add", "lib")
    sandbox.stax("add", "lib[more]")
    assert chain.entries()["lib"]["needs"] == ["low", "other"]


def test_an_entry_that_is_there_is_not_renamed(sandbox, chain):
    sandbox.stax("add", "low")
    sandbox.stax("add", "low", "--as", "other", code=1).says("has low already")


def test_a_name_that_is_overridden_stays_a_reference(sandbox, chain):
    sandbox.write(library_on("low"), "mine")
    sandbox.manifest(overrides={"low": "./mine"})
    sandbox.stax("add", "low", code=None)
    assert HOST not in sandbox.read("stax.yaml")


def test_a_series_may_write_its_versions_with_hyphens(sandbox, team):
    team.row("lib", tags=["VER-2-12-1", "VER-2-13-0"], tagPrefix="VER-")
    sandbox.stax("add", "lib@2.12")
    assert team.entries()["lib"]["rev"] == "VER-2-12-1"


def test_an_error_says_how_to_install_a_library_of_the_machine(sandbox, team, cmake):
    team.write("thing", {"system": {"apt": ["libthing-dev"]}})
    sandbox.manifest([team.repository("lib", library_on("lib", "thing")).entry(**FIRST)], policy={"build": "cached"})
    cmake.project()
    cmake.refusal().says("it requires thing", "apt-get install", "libthing-dev")


def test_what_only_its_own_build_can_compile_is_cached_among_subprojects(sandbox, chain, cmake):
    chain.row("lib", {"include/lib.h": "int lib(void);",
                      "lib.c": "#include <low.h>\nint lib(void) { return 6 + low(); }",
                      "Makefile": "liblib.a: lib.o\n\t$(AR) rcs $@ $^\n"}, needs=["low"])
    sandbox.manifest()
    sandbox.stax("add", "lib")
    assert [entry["build"] for entry in chain.entries().values()] == ["cached", "cached"]
    assert output_of(cmake, "lib") == "7"


def test_the_requests_of_a_chain_are_made_at_once(sandbox, chain):
    # Each `git ls-remote` and each `git fetch` waits until all three of its kind have started.
    gate = sandbox.write({"git": Executable(f"""#!/bin/sh
        for kind in ls-remote fetch; do
          case " $* " in *" $kind "*)
            touch {sandbox.root}/started-$kind-$$
            for _ in $(seq 600); do
              [ $(ls {sandbox.root}/started-$kind-* | wc -l) -lt 3 ] || exec /usr/bin/git "$@"
              sleep 0.1
            done
            exit 1
          esac
        done
        exec /usr/bin/git "$@"
        """)}, sandbox.root / "gate")
    sandbox.stax("add", "top", env={"PATH": f"{gate}:{sandbox.env['PATH']}"})
    assert len(chain.entries()) == 3


def test_bump_says_when_the_row_has_other_keys(sandbox, chain):
    lib = chain.row("lib", versions={"<2": {"cmake": {"options": {"OLD": "ON"}}},
                                     ">=2": {"needs": ["low"], "cmake": {"options": {"NEW": "ON"}}}})
    sandbox.stax("add", "lib")
    lib.commit({}, "v1.1.0")
    assert "warning" not in sandbox.stax("update", "--bump").stderr
    lib.commit({}, "v2.0.0")
    sandbox.stax("update", "--bump").says("the row of lib for v2.0.0 has {cmake: {options: {NEW: ON}}, needs: [low]}",
                                          "no longer has {cmake: {options: {OLD: ON}}}")


def test_names_stay_references_under_a_registry(sandbox, chain, registry):
    sandbox.publish(registry.ref("low:7"))
    sandbox.manifest(registry=registry.prefix)
    sandbox.stax("add", "low")
    sandbox.stax("add", "top", code=3).says("stax add catalog:top")
    sandbox.stax("add", "top[x]", code=1).says("catalog:top[x]")
    sandbox.stax("add", "catalog:mid")
    assert chain.entries() == {"low:7": {"ref": "low:7"}, "mid": FIRST | {"needs": ["low"]}}


def test_names_stay_references_with_a_flag_a_layout_or_a_mirror_of_docker_hub(sandbox, chain, registry):
    for flags in (["--registry", registry.prefix], ["--layout", sandbox.root / "layout"], ["--global", "--offline"]):
        assert sandbox.stax("add", "low", *flags, code=None).says("catalog:low").code != 0
    sandbox.publish(registry.ref("library/low:7"))
    chain.configure(registries={"docker.io": {"mirrors": [registry.prefix]}})
    sandbox.stax("add", "low")
    assert chain.entries() == {"low:7": {"ref": "low:7"}}


def test_a_private_name_never_turns_into_a_built_in_library(sandbox, chain, registry):
    chain.repository("mine", library_on("mine", "low", "fmt"))
    sandbox.manifest(registry=registry.prefix)
    sandbox.stax("add", f"{HOST}mine#v1.0.0").says("mine requires fmt, which was not added", "stax add catalog:fmt")
    assert chain.entries() == {"mine": FIRST, "low": INDIRECT}


def test_the_prefix_gives_the_nearest_names(sandbox, team):
    sandbox.stax("add", "catalog:libpgn", code=1).says("did you mean", "libpng")


def test_the_first_row_of_a_name_wins_and_keeps_the_aliases(sandbox, team):
    team.row("libpng", library_on("png"), description="Of the machine")
    sandbox.write({"libpng.yaml": f"git: {HOST}libpng\ndescription: Of the project\n"}, "rows")
    sandbox.manifest(catalogs=["./rows"])
    best = sandbox.stax("search", "PNG", "--json").json()["packages"][0]
    assert (best["name"], best["description"], best["git"]) == ("libpng", "Of the project", HOST + "libpng")
    assert "not been tried" not in sandbox.stax("add", "png").stderr


@pytest.mark.parametrize("kind", ["git", "ref", "url"])
def test_a_catalogue_may_be_any_source(sandbox, team, registry, server, kind):
    team.repository("lib")
    files = {"rows/lib.yaml": f"git: {HOST}lib\n"}
    sandbox.publish(registry.ref("rows:1.2.0"), files)
    server.on("/rows.tar.gz", Reply(body=archive_of(files)))
    source = {"git": team.repository("rows", files).entry(version="^1"), "ref": {"ref": registry.ref("rows:^1")},
              "url": {"url": f"http://{server.host}/rows.tar.gz"}}[kind]
    sandbox.manifest(catalogs=[source | {"subdir": "rows"}])
    sandbox.stax("add", "lib")
    assert team.entries() == {"lib": FIRST} and len(sandbox.lock()) == 1


@pytest.mark.parametrize(("text", "line", "fact"), [
    ("git: https://h.invalid/x\ncmake: {optoins: {}}", 2, "optoins"),
    ("git: --upload-pack=x", 1, "not a git URL"),
    ("git: https://h.invalid/x\npatches: [../../secret]", 2, "cannot have 'patches'"),
    ("git: https://h.invalid/x\nsubdir: ../..", 2, "not a path inside"),
    ("git: https://h.invalid/x\nfeatures:\n  a: {git: https://h.invalid/y}", 3, "cannot have 'git'"),
    ("git: https://h.invalid/x\nfeatures:\n  a: {linkage: loose}", 3, "loose"),
    ("git: https://h.invalid/x\nversions:\n  what?: {}", 3, "what?"),
    ("git: https://h.invalid/x\nneeds: [a/b]", 2, "does not name a row"),
    ("git: https://h.invalid/x\nneeds: [unheard]", 2, "no catalogue has"),
    ('git: https://h.invalid/x\ndescription: "\\e[2J"', 2, "one line of text"),
    ("url: https://h.invalid/x-{version}.zip", 1, "placeholder"),
    ("url: https://h.invalid/x-{version}.zip\nreleases:\n  1.0: abc", 3, "SHA-256"),
    ("description: nothing", 1, "needs one of"),
    ("- a list", 1, "map")])
def test_a_bad_row_is_blamed_by_file_and_line(sandbox, team, text, line, fact):
    team.rewrites["https://h.invalid/x"] = team.repository("lib").url
    team.configure()
    sandbox.write({"bad.yaml": text + "\n"}, team.folder)
    sandbox.stax("add", "bad", code=1).says(f"bad.yaml:{line}:", fact)
    assert team.entries() == {}


def test_search_puts_the_best_match_first(sandbox, team):
    for name, keys in {"a": {"description": "Uses Qwert"}, "b": {"aliases": ["qwert"]}, "qwerty": {}}.items():
        team.write(name, {"git": HOST + name, **keys})
    assert [row["name"] for row in sandbox.stax("search", "qwert", "--json").json()["packages"]] == ["b", "qwerty", "a"]
    assert sandbox.stax("search", "uses", "qwert").stdout == "a  Uses Qwert\n"
    assert sandbox.stax("search", "qwertz").says("has nothing").stdout == ""


@pytest.mark.parametrize("script", [
    'bash -c \'source <(stax completion bash); COMP_WORDS=(stax add qwe); COMP_CWORD=2; _stax; echo $COMPREPLY\'',
    'fish -c \'stax completion fish | source; complete -C "stax add qwe"\''])
def test_names_are_completed(sandbox, team, installation, script):
    team.write("qwerty", {"git": HOST + "qwerty"})
    path = f"{installation}/bin:{sandbox.env['PATH']}"
    assert sandbox.run("sh", "-c", script, env={"PATH": path}).stdout.split() == ["qwerty"]


def test_the_longest_rewrite_wins(sandbox, team):
    team.repository("lib", tags=["v1.0.0"])
    team.rewrites[HOST + "li"] = team.repository("mirror/lib", library_on("lib"), ["v2.0.0"]).url.removesuffix("b")
    team.configure()
    sandbox.stax("add", f"{HOST}lib@2")
    assert list(sandbox.lock()) == [f"git+{HOST}lib#rev=v2.0.0"]


@pytest.mark.parametrize(("rewrites", "fact"), [({"https://": "--upload-pack=x:"}, "not a git URL"),
                                                ({"github": "https://a/"}, "config.yaml:")])
def test_a_bad_rewrite_is_refused(sandbox, team, rewrites, fact):
    team.configure(rewrites=rewrites)
    sandbox.stax("add", f"{HOST}lib#main", code=1).says(fact)


@pytest.mark.parametrize("arguments", [["lib"], ["--provided", "lib"], ["thing"], ["top"]])
def test_the_cpe_of_a_row_reaches_the_bill_of_materials(sandbox, team, arguments):
    team.row("lib", cpe="cpe:2.3:a:acme:lib")
    team.row("top", needs=["lib"])
    team.write("thing", {"system": {"apt": ["libthing-dev"]}, "cpe": "cpe:2.3:a:acme:lib"})
    sandbox.stax("add", *arguments)
    [cpe] = [component["cpe"] for component in sandbox.stax("sbom").json()["components"] if "cpe" in component]
    assert cpe.startswith("cpe:2.3:a:acme:lib:")


@pytest.mark.parametrize("declares_it_too", [False, True])
@pytest.mark.parametrize("folder", [".", "libs/one"])
def test_remove_keeps_what_another_member_requires(sandbox, chain, folder, declares_it_too):
    chain.repository("mine", library_on("mine", "low"))
    sandbox.manifest([], "libs/one")
    sandbox.manifest(workspace=["libs/*"], policy={"build": "cached"})
    sandbox.stax("add", "top", cwd=folder)
    sandbox.manifest([{"git": HOST + name} | FIRST for name in ["mine"] + ["low"] * declares_it_too], "libs/two")
    sandbox.stax("remove", "top", cwd=folder)
    left = sandbox.read(f"{folder}/stax.yaml")
    assert ("low" in left) != declares_it_too and "mid" not in left and "top" not in left
    assert f"git+{HOST}low#rev=v1.0.0" in sandbox.lock()


@pytest.mark.parametrize(("declarer", "own", "is_added"), [
    ("libs/two", [], True), (".", [], True), ("libs/two", ["../two"], False)])
def test_a_member_gets_a_need_that_only_the_rest_of_the_workspace_has(sandbox, chain, declarer, own, is_added):
    chain.repository("mine", library_on("mine", "low"))
    low = [{"git": HOST + "low"} | FIRST]
    sandbox.manifest(own, "libs/one")
    sandbox.manifest(low * (declarer == "libs/two"), "libs/two")
    sandbox.manifest(low * (declarer == "."), workspace=["libs/*"], policy={"build": "cached"})
    sandbox.stax("add", f"{HOST}mine#v1.0.0", cwd="libs/one")
    assert (f"{HOST}low" in sandbox.read("libs/one/stax.yaml")) == is_added
    assert "low" in sandbox.build(cwd="libs/one")


def cut_off(team):
    team.configure(catalogs=[{"git": HOST + "gone"}])


def test_a_bump_needs_no_catalogue(sandbox, team):
    lib = team.row("lib")
    sandbox.stax("add", "lib")
    lib.commit({}, "v1.1.0")
    cut_off(team)
    sandbox.stax("update", "--bump").says("warning: a catalogue cannot be reached", "not compared with their rows")
    assert team.entries() == {"lib": {"rev": "v1.1.0"}}


def test_without_its_catalogue_a_url_is_added_and_no_public_row_stands_in(sandbox, chain):
    sandbox.stax("add", "mid")
    chain.repository("mine", library_on("mine", "zlib"))
    cut_off(chain)
    result = sandbox.stax("add", f"{HOST}mine#v1.0.0").says("cannot be reached", "requires zlib, which was not added")
    assert list(chain.entries()) == ["mid", "low", "mine"] and result.stderr.count("cannot be reached") == 1
    sandbox.stax("add", "zlib", code=3).says("for the catalogue at")


@pytest.mark.parametrize(("typed", "tag"), [("catalog:lib", "v2.0.0"), ("catalog:LIB@1", "v1.0.0"), ("lib", "v2.0.0"),
                                            ("lib@^1", "refs/tags/v1.0.0")])
def test_inspect_shows_a_row_with_its_keys_and_writes_nothing(sandbox, chain, typed, tag):
    files = {f"inner/{name}": text for name, text in library_on("lib", "low").items()}
    chain.row("lib", files, ["v1.0.0", "v2.0.0"], subdir="inner", needs=["low"])
    before = snapshot(sandbox.project)
    for folder in (sandbox.project, sandbox.home):
        shown = sandbox.stax("inspect", typed, "--json", cwd=folder).json()
        assert shown["ref"] == f"git+{HOST}lib#rev={tag}"
        assert (shown["contents"]["targets"], shown["contents"]["looksFor"]) == (["lib"], ["low"])
    assert snapshot(sandbox.project) == before


def test_inspect_takes_every_source_that_add_takes(sandbox, team, server):
    team.repository("lib", tags=["v1.0.0", "v2.0.0"])
    team.configure(rewrites=team.rewrites | {"https://github.com/acme/": team.rewrites[HOST]})
    server.on("/lib-1.0.tar.gz", Reply(body=archive_of(library_on("lib"))))
    archive = f"http://{server.host}/lib-1.0.tar.gz"
    for typed, key in {archive: f"url+{archive}", f"{HOST}lib#v1.0.0": f"git+{HOST}lib#rev=v1.0.0",
                       f"{HOST}lib": f"git+{HOST}lib#rev=v2.0.0",
                       "gh:acme/lib@1": "git+https://github.com/acme/lib#rev=v1.0.0"}.items():
        shown = sandbox.stax("inspect", typed, "--json").json()
        assert (shown["ref"], shown["contents"]["targets"]) == (key, ["lib"])


def test_inspect_takes_a_bare_name_for_a_row_only_if_it_means_nothing_else(sandbox, chain, registry):
    chain.write("thing", {"system": {"apt": ["libthing-dev"]}})
    sandbox.stax("inspect", "catalog:thing", code=1).says("comes from the machine", "stax add thing")
    sandbox.stax("inspect", "catalog:lwo", code=None).says("did you mean low")
    sandbox.stax("inspect", "nosuchlib", code=1).says("no package", "nosuchlib")
    sandbox.publish(registry.ref("low:1"))
    sandbox.manifest([registry.ref("low:1")], registry=registry.prefix)
    assert sandbox.stax("inspect", "low", "--json").json()["ref"] == registry.ref("low:1")
    assert sandbox.stax("inspect", "catalog:low", "--json").json()["ref"].startswith(f"git+{HOST}low")
    sandbox.stax("inspect", "mid", code=3).says(registry.ref("mid"))
