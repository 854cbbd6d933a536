"""The code blocks of the reference pages on declaring, resolving and publishing packages."""

import json
import os
import re

import pytest

from harness import Executable, Reply, oci
from harness.catalog import Catalog
from harness.cmake import cmake_lists, function_files, number_header, own_project, printing
from harness.git import Repository
from harness.manual import shown_in, versions, without_digests

pytestmark = pytest.mark.uninstrumented


def follow(reader, session):
    """Types each `$` line of a block. It must print the lines below it: first its results, then its messages."""
    for step in reader.with_stand_ins(session.text).split("$ ")[1:]:
        command, _, shown = step.partition("\n")
        result = reader.type(command, code=None)
        assert result.stdout + result.stderr.replace(f"{reader.sandbox.project}/", "") == shown
        assert (result.code != 0) == shown.startswith("error: ")


@shown_in("manifest", manifest="name: app")
def test_a_manifest(sandbox, reader, manifest):
    reader.publish("fmt:10.2.1")
    reader.publish("protoc:25.1")
    sandbox.write(number_header("util", 1), "libs/util")
    reader.save(manifest, "stax.yaml")
    assert list(sandbox.build()) == ["util", "fmt", "protoc25"]


@shown_in("manifest", session="unknown key")
def test_an_unknown_key(sandbox, reader, session):
    sandbox.write({"stax.yaml": session.text.splitlines(keepends=True)[1]})
    follow(reader, session)


@pytest.mark.newest_tools
@shown_in("manifest", description="PNG_STATIC")
def test_a_description_in_cmake(sandbox, reader, description):
    sandbox.write({"include/png.h": "int png(void);", "src/own.h": "#define OWN 16", "bin/pngfix": Executable(""),
                   "src/png.c": "#include <own.h>\nint png(void) { return OWN; }"}, "png")
    reader.save(description, "png/stax.yaml")
    sandbox.manifest(["./png"])
    sandbox.write({"main.c": printing("png.h", "png()", "PNG_STATIC", hidden="own.h"), "CMakeLists.txt": cmake_lists(
        "app", "find_package(Stax REQUIRED)", "stax_add_packages()", "find_package(PNG REQUIRED)",
        "add_executable(app main.c)", "target_link_libraries(app PRIVATE PNG::PNG)")})
    assert reader.build_and_run() == "16 1"


@shown_in("commands", tree="$ stax tree", why="$ stax why", outdated="$ stax outdated")
def test_the_reports(sandbox, reader, tree, why, outdated):
    reader.publish("zlib:1.3.1")
    reader.publish("zlib:2.0.0")
    reader.publish("png:1.6.43", packages=[reader.ref("zlib:^1.3")])
    sandbox.manifest([reader.ref("png:1.6.43"), reader.ref("zlib:1.3.1")], name="app")
    sandbox.build()
    for session in (tree, why, outdated):
        follow(reader, session)


@shown_in("resolution", picture="app ─")
def test_the_diamond(sandbox, registry, picture):
    catalog = Catalog(sandbox, registry)
    catalog.stock("base", "1.1.0 1.2.0 1.3.0 1.4.0 2.0.0")
    sides = dict(re.findall(r"─ (\S+) +── (\S+)", picture.text))
    for side, need in sides.items():
        catalog.put(side, need)
    catalog.declare(*sides)
    assert list(catalog.chosen().items()) == [("base", "1.3.0"), ("left", "1"), ("right", "1")]
    assert [catalog.chosen(trial)["base"] for trial in ("--minimal", "--latest")] == ["1.2.0", "2.0.0"]


@shown_in("resolution", error="error: no version of")
def test_no_answer(sandbox, reader, registry, error):
    catalog = Catalog(sandbox, registry)
    catalog.stock("acme/base", "1.0.0 2.0.0")
    for tag, need in (("1.0.0", "^1"), ("1.1.0", "^2"), ("1.2.0", "^2")):
        catalog.put(f"acme/mid:{tag}", f"acme/base:{need}")
    catalog.put("acme/top:1.0.0", "acme/mid:^1.1")
    sandbox.manifest([reader.ref("top:^1"), reader.ref("base:^1")])
    assert catalog.refusal().stderr.replace(f"{sandbox.project}/", "") == reader.with_stand_ins(error.text)


@shown_in("resolution", local="# stax.local.yaml")
def test_a_local_override(sandbox, reader, program_on_fmt, local):
    folder = sandbox.write({"file": ""}, sandbox.project.parent / "fmt")
    reader.save(local, "stax.local.yaml")
    assert sandbox.build()["fmt"]["path"] == str(folder) and list(sandbox.lock()) == [reader.ref("fmt:10.2.1")]


@shown_in("resolution", overrides="# another repository")
def test_overrides(sandbox, reader, overrides):
    reader.publish("zlib:1.3.1")
    reader.publish("json:3.11.3")
    reader.stand_ins["sha256:…"] = reader.publish("fmt:10.2.1")
    sandbox.publish(reader.with_stand_ins("ghcr.io/us/png:1.6.43"))
    sandbox.manifest(under="third_party/log", version="7")
    declared = [reader.ref(f"{name}:0.1") for name in ("zlib", "json", "fmt", "png", "log")]
    reader.save(overrides, "stax.yaml", after=f"packages: {json.dumps(declared)}")
    assert list(versions(sandbox.build()).values()) == ["1.3.1", "3.11.3", "10.2.1", "1.6.43", "7"]


@shown_in("git", entries="packages:", overrides="overrides:")
def test_git(sandbox, reader, entries, overrides):
    json_repository, log, util = (Repository(sandbox, name) for name in ("x/json.git", "x/log.git", "util"))
    old, new = (json_repository.commit({"tag": tag}, tag) for tag in ("v3.10.5", "v3.11.3"))
    released = log.commit({"state": "released"})
    log.git("branch", "release/2.x")
    log.commit({"state": "in the works"})
    newest = util.commit({"file": ""})
    reader.stand_ins |= dict.fromkeys(["https://example.com/", "git@example.com:", "file:///srv/git/"],
                                      util.url.removesuffix("util"))

    def commits():
        sandbox.build()
        return {entry["commit"] for entry in sandbox.lock().values()}

    reader.save(entries, "stax.yaml")
    assert commits() == {new, released, newest}
    reader.save(overrides, "stax.yaml", before=sandbox.read("stax.yaml"))
    assert commits() == {old, released, newest}


@shown_in("archives", session="$ stax add", entries="packages:")
def test_archives(sandbox, reader, server, session, entries):
    content = oci.tar({"top/file": ""})
    server.on("/dl/zlib-1.3.1.tar.gz", Reply(body=oci.tar(number_header("zlib", 1))))
    server.on("/dl/latest.zip", Reply(body=content))
    reader.stand_ins |= {"https://example.com": f"http://{server.host}", "…": oci.sha256(content).partition(":")[2]}
    reader.env["no_proxy"] = "127.0.0.1"
    reader.type("stax init")
    reader.follow(session)
    reader.save(entries, "stax.yaml")
    assert versions(sandbox.build()) == {"zlib": "1.3.1", "sdk": "3.1"}


@pytest.mark.newest_tools
@shown_in("workspaces", root="workspace:", member="# apps/viewer", listing="$ stax", lists="add_subdirectory")
def test_a_cmake_workspace(sandbox, reader, root, member, listing, lists):
    reader.publish("fmt:10.2.1", number_header("fmt", 10))
    reader.save(root, "stax.yaml")
    reader.save(member, "apps/viewer/stax.yaml")
    reader.save(lists, "CMakeLists.txt", before=cmake_lists("all"))
    sandbox.write(function_files("util", 1) | own_project("util"), sandbox.manifest(under="libs/util", version="1.0.0"))
    follow(reader, listing)
    sandbox.write({"main.c": printing("util.h fmt.h", "util()", "FMT"), "CMakeLists.txt": cmake_lists(
        "viewer", "stax_add_packages()", "add_executable(viewer main.c)",
        "target_link_libraries(viewer PRIVATE util::util fmt::fmt)")}, "apps/viewer")
    assert reader.build_and_run("apps/viewer/viewer") == "1 10"


@shown_in("system", needs="system:", session="$ stax build")
def test_system_dependencies(reader, needs, session):
    """Of these, only the apt package need not be on a machine that runs the tests."""
    reader.stand_ins["libx11-dev"] = "absent-dev"
    reader.save(needs, "stax.yaml")
    shown = reader.with_stand_ins(session.text.removeprefix("$ stax build\n"))
    if os.geteuid() == 0:
        shown = shown.replace("`sudo ", "`")
    assert reader.type("stax build", code=2).stderr.endswith(shown)  # after a warning, if there is no `dot`


@shown_in("environment", description="privateEnv:", commands="stax exec")
def test_the_environment(sandbox, reader, description, commands):
    sandbox.write({"bin/pngfix": Executable('#!/bin/sh\necho "fixed $1, debug $PNG_DEBUG"')}, "png")
    reader.save(description, "png/stax.yaml")
    reader.publish("protoc:25.1", {"protoc": Executable('#!/bin/sh\necho "protoc $1"')}, tools={"protoc": "protoc"})
    sandbox.manifest(["./png"])
    assert reader.type(f'{commands.text}echo "$PNG_HOME ${{PNG_DEBUG:-unset}}"').stdout.splitlines() == [
        "fixed picture.png, debug 1", "protoc --version", f"{sandbox.project}/png unset"]

    in_fish = commands.text.splitlines()[0].partition("# in fish: ")[2]
    printed = sandbox.run("fish", "--no-config", "-c", f"{in_fish}; pngfix $MANPATH", env=reader.env).stdout
    assert printed == f"fixed {sandbox.project}/png/man, debug 1\n"


@shown_in("publishing", push="./fmt", platforms="--platform")
def test_publishing(sandbox, reader, push, platforms):
    sandbox.write({"fmt/file": "", "out/x86/built-for": "x86", "out/mac/built-for": "mac"})
    printed = reader.run(push).stdout
    assert without_digests(printed) == reader.with_stand_ins(push.text.partition("# prints ")[2])
    reader.run(platforms)
    sandbox.manifest([printed.strip(), reader.ref("protoc:25.1")])
    for platform, build in (("linux/amd64", "x86"), ("darwin/arm64", "mac")):
        sandbox.build("--platform", platform)
        assert (sandbox.installed("protoc") / "built-for").read_text() == build


@shown_in("publishing", manifest="extract: true")
def test_another_tools_archive(sandbox, reader, registry, manifest):
    archive = oci.Blob("application/octet-stream", oci.tar({"sdk-3.1/readme": "text"}), {oci.TITLE: "sdk.tar"})
    registry.put("acme/sdk:3.1", oci.image(archive))
    reader.save(manifest, "stax.yaml")
    sandbox.build()
    assert (sandbox.installed("sdk") / "readme").read_text() == "text"


@shown_in("formats", lock="lockVersion", config='"targets"', dependencies='"ref"')
def test_the_formats(sandbox, reader, registry, lock, config, dependencies):
    reader.publish("zlib:1.3.1")
    reader.publish("png:1.6.43", number_header("png", 1), packages=[reader.ref("zlib:^1.3")],
                   targets={"png": {"includes": ["include"]}})
    sandbox.manifest(under="libs/util")
    sandbox.manifest(["./libs/util", reader.ref("png:1.6.43")])
    sandbox.build()
    assert without_digests(sandbox.read("stax.lock")) == reader.with_stand_ins(lock.text)

    manifest = registry.manifest("acme/png:1.6.43")
    for block, descriptor in ((config, manifest["config"]), (dependencies, manifest["layers"][1])):
        stored = registry.blob("acme/png", descriptor["digest"]).decode()
        assert without_digests(stored) == "".join(reader.with_stand_ins(block.text).split())

    page = lock.path.read_text()
    written = [*sandbox.store.glob("v1/*"), *sandbox.project.glob(".stax/*")]
    assert [path for path in written if f"| `{path.parent.name}/{path.name}" not in page] == []


def test_unknown_fields_of_a_published_package_are_ignored(sandbox, registry):
    """As the table of versions in formats.md says."""
    catalog = Catalog(sandbox, registry)
    catalog.put("base:1")
    catalog.put("lib:1", {"ref": "base:1", "later": 1}, later=1, targets={"lib": {"later": 1}})
    catalog.declare("lib:1")
    assert catalog.chosen() == {"base": "1", "lib": "1"}


@shown_in("cpp-api", lists="COMPONENTS library", source="int main")
def test_the_library(sandbox, reader, program_on_fmt, lists, source):
    folder = sandbox.build()["fmt"]["path"]
    reader.save(source, "main.cpp")
    reader.save(lists, "CMakeLists.txt", before=cmake_lists("app", "add_executable(app main.cpp)", languages="CXX"))
    assert reader.build_and_run() == f'fmt is in "{folder}"\n'
