"""The manual: its code blocks are run, its command lines are real, and its links lead somewhere."""

import json
import os
import re
import shutil

import pytest

from harness import CHECKOUT, Executable, Reply, Sandbox, build_folder, closed_port, logins, oci
from harness.bazel import has_bzlmod
from harness.cmake import cmake_lists, function_files, number_header, own_project, printing
from harness.git import Repository
from harness.libraries import LIBRARIES
from harness.manual import PAGES, Block, Help, Reader, anchors_of, blocks_of, commands_of, links_of, prose_of
from harness.outside import commit_checkout
from harness.catalog import Catalog
from harness.tls import ELSEWHERE, Authority, TlsRegistry

pytestmark = pytest.mark.uninstrumented

NOT_RUN = {
    Block("README", "examples/run hello"): "compiles stax and starts this suite; test_examples.py runs the example",
    Block("install", "sudo cmake --install"): "compiles stax, and installs it on the machine",
    Block("install", "apt-get install ./build"): "installs on the machine; test_cpack.py does so in a root of its own",
    Block("install", "apt-get install libcurl4"): "installs on the machine",
    Block("performance", "tests/bench/run"): "takes many minutes",
    Block("libraries", "tests/bench/survey"): "takes many minutes; test_cmake_libraries.py tries a dozen",
}
RUN = []

SHARED_FLAGS = {"--help", "--quiet", "--verbose", "--json", "--layout", "--no-layout", "--offline", "--jobs",
                "--frozen", "--no-frozen", "--refresh-lock", "--strict-peers"}


def shown_in(page, **clues):
    """Hands a test blocks of a page, each as the argument of that name, and counts them as run."""
    blocks = [Block(page, clue) for clue in clues.values()]
    RUN.extend(blocks)
    return pytest.mark.parametrize(list(clues), [pytest.param(*blocks, id=page)])


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    installer = Sandbox(tmp_path_factory.mktemp("installed"))
    installer.run("cmake", "--install", build_folder(), "--prefix", installer.project)
    return installer.project


@pytest.fixture
def reader(sandbox, registry, prefix):
    with closed_port() as dead_proxy:
        yield Reader(sandbox, registry, prefix, dead_proxy)


@pytest.fixture
def private_host(reader, tmp_path_factory):
    """Makes the pages' registry one that wants a login, and that has acme/fmt:10.2.1."""
    with logins.htpasswd_registry(tmp_path_factory.mktemp("private")) as server:
        logins.publish_with_login(tmp_path_factory.mktemp("publisher"), server.host, "acme/fmt:10.2.1")
        reader.stand_ins |= {"ghcr.io": server.host, "-u USER": f"-u {logins.USER}",
                             "STAX_USERNAME=ci": f"STAX_USERNAME={logins.USER}"}
        reader.env["TOKEN"] = logins.PASSWORD
        reader.sandbox.manifest([reader.ref("fmt:10.2.1")])
        yield server.host


def versions(packages):
    return {name: package["version"] for name, package in packages.items()}


def test_every_block_is_run_or_has_a_reason():
    known = {(block.path, block.text) for block in [*RUN, *NOT_RUN]}
    assert [(page.name, text) for page in PAGES for text in blocks_of(page) if (page, text) not in known] == []


def test_every_command_line_is_one_that_stax_takes(sandbox):
    stax = Help(sandbox)
    stax.commands |= {name: Help(sandbox, name) for name in ("install", "help")}  # The help does not list these.
    lines = [(page.name, line) for page in PAGES for line in commands_of(page)]
    assert ("ci.md", "build --frozen") in lines and stax.unknown_in("cache gc --dry -j4") == {"--dry", "-j"}
    assert [(page, line) for page, line in lines if stax.unknown_in(line)] == []


def test_the_reference_is_in_step_with_help(sandbox):
    head, *parts = re.split(r"^## ", (CHECKOUT / "docs/commands.md").read_text(), flags=re.M)
    sections = {name: part for part in parts for name in re.findall(r"stax (\w+)", part.partition("\n")[0])}
    commands = Help(sandbox).commands
    assert sorted(sections) == sorted(commands) and "build" in commands
    assert [flag for flag in SHARED_FLAGS if f"`{flag}" not in head] == []
    for name, command in commands.items():
        assert f"stax {name}" in command.example, name
        flags = command.flags.union(*(inner.flags for inner in command.commands.values()))
        assert [flag for flag in flags - SHARED_FLAGS if flag.startswith("--") and flag not in sections[name]] == []
        assert set(re.findall(r"^\| `(--[a-z-]+)", sections[name], re.M)) <= flags, name


def test_every_script_that_is_named_exists():
    named = {path for page in PAGES
             for path in re.findall(r"(?:^|`)((?:\.ci|examples|scripts|tests)/[\w./-]+)", page.read_text(), re.M)}
    assert "tests/run" in named
    assert [path for path in named if not (CHECKOUT / path).exists()] == []


def test_every_link_leads_somewhere():
    def is_sound(page, link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors_of(target))

    assert "formats.md#the-lock" in links_of(CHECKOUT / "docs/git.md")
    assert [(page.name, link) for page in PAGES for link in links_of(page) if not is_sound(page, link)] == []


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\(docs/(.*?)\)", prose_of(CHECKOUT / "README.md"), re.M)
    assert sorted(listed) == sorted(page.name for page in CHECKOUT.glob("docs/*.md"))


def check_session(reader, session):
    """Types each line of a block that starts with `$`. It must print the lines that follow."""
    for command, _, shown in (step.partition("\n") for step in session.text.split("$ ")[1:]):
        assert reader.type(command).stdout == shown


@shown_in("README", session="$ stax init", lists="# CMakeLists.txt", source="// main.cpp", build="build/app")
def test_the_first_cmake_project(sandbox, reader, session, lists, source, build):
    fmt = Repository(sandbox, "fmtlib/fmt")
    shutil.copytree(LIBRARIES["fmt"].folder, fmt.folder, dirs_exist_ok=True)
    fmt.commit({}, "9.1.0")
    reader.stand_ins["https://github.com/fmtlib/fmt"] = fmt.url
    check_session(reader, session)
    reader.save(lists, "CMakeLists.txt")
    reader.save(source, "main.cpp")
    second = shutil.copytree(sandbox.project, sandbox.root / "second", ignore=shutil.ignore_patterns(".stax"))
    for checkout, compiles in ((sandbox.project, True), (second, False)):
        result = reader.run(build, cwd=checkout)
        assert result.stdout.endswith(build.text.partition("# prints ")[2])
        assert ("compiling fmt" in result.stderr) == compiles and "format.cc" not in result.stdout
    included = reader.type("ninja -C build -t deps").stdout
    assert str(sandbox.store) in included and "/usr/include/fmt" not in included


@shown_in("archives", session="$ stax add", entries="packages:")
def test_archives(sandbox, reader, server, session, entries):
    content = oci.tar({"top/file": ""})
    server.on("/dl/zlib-1.3.1.tar.gz", Reply(body=oci.tar(number_header("zlib", 1))))
    server.on("/dl/latest.zip", Reply(body=content))
    reader.stand_ins |= {"https://example.com": f"http://{server.host}", "…": oci.sha256(content).partition(":")[2]}
    reader.env["no_proxy"] = "127.0.0.1"
    reader.type("stax init")
    check_session(reader, session)
    reader.save(entries, "stax.yaml")
    assert versions(sandbox.build()) == {"zlib": "1.3.1", "sdk": "3.1"}


@shown_in("shipping", lists="stax_install(", tree="dist/bin/app", session="$ stax licenses")
def test_shipping_with_cmake(sandbox, reader, registry, lists, tree, session):
    zlib = {"ref": LIBRARIES["zlib"].publish(sandbox, registry), "cmake": {"options": {"BUILD_SHARED_LIBS": "ON"}}}
    sandbox.manifest([zlib], policy={"build": "cached"})
    sandbox.write({"main.c": printing("zlib.h", "(int)compressBound(0)")})
    reader.save(lists, "CMakeLists.txt", before=cmake_lists(
        "app", "find_package(Stax REQUIRED)", "stax_add_packages()", "add_executable(app main.c)",
        "target_link_libraries(app PRIVATE zlib::zlib)"))
    reader.build_and_run()
    reader.type("cmake --install build --prefix dist")
    assert reader.type("find dist ! -type d | LC_ALL=C sort").stdout == tree.text
    check_session(reader, session)


@pytest.fixture
def program(sandbox, reader):
    """A project whose main.cpp prints 10, by way of the package fmt."""
    reader.publish("fmt:10.2.1", number_header("fmt", 10))
    sandbox.manifest([reader.ref("fmt:10.2.1")])
    sandbox.write({"main.cpp": printing("fmt.h", "FMT")})


@pytest.fixture
def clone(sandbox, reader, tmp_path):
    """Gives the pages' <url> and <commit> a repository of this checkout."""
    reader.stand_ins |= zip(["<url>", "<commit>"], commit_checkout(sandbox, tmp_path / "stax.git"))


@shown_in("install", packing="cpack", unpacking="tar -xf")
def test_the_packages(sandbox, reader, packing, unpacking):
    """The build under test stands in for the lines that compile one."""
    reader.stand_ins |= {"build/CPackConfig.cmake": str(build_folder() / "CPackConfig.cmake"),
                         "x86_64": os.uname().machine}
    reader.type(packing.text.splitlines()[-1])
    reader.run(unpacking)
    assert reader.type("~/.local/bin/stax --version").stdout == sandbox.stax("--version").stdout


@shown_in("install", lists="FetchContent_Declare")
def test_fetching_stax_in_cmake(reader, program, clone, lists):
    reader.save(lists, "CMakeLists.txt", before=cmake_lists("app", languages="CXX"),
                after="add_executable(app main.cpp)\ntarget_link_libraries(app PRIVATE fmt::fmt)")
    assert reader.build_and_run() == "10"


@shown_in("cmake", lists="stax_add_packages()")
def test_cmake(reader, program, lists):
    reader.save(lists, "CMakeLists.txt", before="cmake_minimum_required(VERSION 3.25)\n")
    assert reader.build_and_run() == "10"


@shown_in("libraries", output="answers to")
def test_inspecting_a_library(sandbox, output):
    shutil.copytree(LIBRARIES["libpng"].folder, sandbox.project / "libpng")
    command, _, shown = output.text.partition("\n")
    assert sandbox.stax(*command.removeprefix("$ stax ").split()).stdout == shown


@shown_in("compiling", manifest="buildCache:", session="$ cmake -B build", commands="stax exec --compile")
def test_compiling_once(sandbox, reader, manifest, session, commands):
    for library in (LIBRARIES["zlib"], LIBRARIES["libpng"]):
        sandbox.push(reader.ref(f"{library.name}:{library.version}"), library.folder)
    reader.save(manifest, "stax.yaml")
    sandbox.write({"CMakeLists.txt": cmake_lists("app", "find_package(Stax REQUIRED)", "stax_add_packages()"),
                   "Makefile": "all:\n\t@pkg-config --modversion libpng\n"})
    for command, _, shown in (step.partition("\n") for step in session.text.split("$ ")[1:]):
        assert re.findall(r"^compiling .*", reader.type(command).stderr, re.M) == shown.splitlines()
    assert reader.type(f"{commands.text}make").stdout == "1.6.39\n" * 2


@shown_in("library", lists="COMPONENTS library", source="int main")
def test_the_library(sandbox, reader, program, lists, source):
    folder = sandbox.build()["fmt"]["path"]
    reader.save(source, "main.cpp")
    reader.save(lists, "CMakeLists.txt", before=cmake_lists("app", "add_executable(app main.cpp)", languages="CXX"))
    assert reader.build_and_run() == f'fmt is in "{folder}"\n'


@shown_in("bazel", module="# MODULE.bazel", workspace="# or WORKSPACE", build="# BUILD")
@shown_in("install", git_module="# MODULE.bazel", git_workspace="# or WORKSPACE")
def test_bazel(bazel, reader, program, clone, module, workspace, build, git_module, git_workspace):
    """CI runs it under a Bazel of each kind."""
    file, set_up, from_git = (("MODULE.bazel", module, git_module) if has_bzlmod() else
                              ("WORKSPACE", workspace, git_workspace))
    reader.save(set_up, file)
    reader.save(build, "BUILD")
    bazel("run", "@stax//:refresh_lock", env={"STAX": None})
    assert bazel("run", "//:app", env={"STAX": None}).stdout == "10"

    reader.save(from_git, file, after=set_up.text.partition("\n\n")[2])
    assert bazel("run", "//:app").stdout == "10"


@shown_in("manifest", manifest="name: app")
def test_a_manifest(sandbox, reader, manifest):
    reader.publish("fmt:10.2.1")
    reader.publish("protoc:25.1")
    sandbox.write(number_header("util", 1), "libs/util")
    reader.save(manifest, "stax.yaml")
    assert list(sandbox.build()) == ["util", "fmt", "protoc25"]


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
def test_a_local_override(sandbox, reader, program, local):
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


@shown_in("workspaces", root="workspace:", member="# apps/viewer", lists="add_subdirectory")
def test_a_cmake_workspace(sandbox, reader, root, member, lists):
    reader.publish("fmt:10.2.1", number_header("fmt", 10))
    reader.save(root, "stax.yaml")
    reader.save(member, "apps/viewer/stax.yaml")
    reader.save(lists, "CMakeLists.txt", before=cmake_lists("all"))
    sandbox.write(function_files("util", 1) | own_project("util"), sandbox.manifest(under="libs/util"))
    sandbox.write({"main.c": printing("util.h fmt.h", "util()", "FMT"), "CMakeLists.txt": cmake_lists(
        "viewer", "stax_add_packages()", "add_executable(viewer main.c)",
        "target_link_libraries(viewer PRIVATE util::util fmt::fmt)")}, "apps/viewer")
    assert reader.build_and_run("apps/viewer/viewer") == "1 10"


@shown_in("system", needs="system:")
def test_system_dependencies(sandbox, reader, needs):
    """Of these, only the apt package need not be on a machine that runs the tests."""
    reader.stand_ins["libx11-dev"] = "absent-dev"
    reader.save(needs, "stax.yaml")
    missing = re.findall(r"^  (\S+).*, needed by", reader.type("stax build", code=2).stderr, re.M)
    assert missing == ["absent-dev"]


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


@shown_in("signatures", commands="openssl genpkey", manifest="trust:")
def test_signing(sandbox, reader, commands, manifest):
    sandbox.write({"fmt/file": ""})
    reader.publish("zlib:1.3.1")
    reader.run(commands)
    reader.save(manifest, "stax.yaml")
    assert versions(sandbox.build()) == {"fmt": "10.2.1", "zlib": "1.3.1"}
    reader.publish("zlib:1.3.2")
    sandbox.stax("build", "--refresh-lock", code=6)


@shown_in("credentials", commands="stax login")
def test_logging_in_and_out(sandbox, reader, private_host, commands):
    log_in, log_out = commands.text.splitlines()
    reader.type(log_in)
    reader.type("stax build")
    reader.type(log_out)
    reader.type("stax build --no-cache", code=3).says(private_host)


@shown_in("registries", settings="registries:")
def test_machine_settings(sandbox, reader, registry, tmp_path_factory, settings):
    authority = Authority(tmp_path_factory.mktemp("authority"))
    folder = sandbox.configure()
    for name, file in (("corp.pem", authority.file), ("me.pem", authority.client.certificate),
                       ("me.key", authority.client.key)):
        shutil.copy(file, folder / name)
    with closed_port() as origin, TlsRegistry(tmp_path_factory.mktemp("corp"), authority, mutual=True) as corp:
        reader.stand_ins |= {"ghcr.io": origin, "cache.example.com": registry.prefix,
                             "registry.corp:5000": corp.host.replace("127.0.0.1", ELSEWHERE),
                             "lab.corp:5000": registry.server.host.replace("127.0.0.1", ELSEWHERE)}
        reader.save(settings, folder / "config.yaml")
        for pushed in ("cache.example.com/ghcr/acme/fmt:1", "registry.corp:5000/sdk:1", "lab.corp:5000/lab:1"):
            sandbox.publish(reader.with_stand_ins(pushed))
        sandbox.manifest(map(reader.with_stand_ins,
                             ["ghcr.io/acme/fmt:1", "registry.corp:5000/sdk:1", "lab.corp:5000/lab:1"]))
        assert list(sandbox.build()) == ["fmt", "sdk", "lab"]


@shown_in("ci", job="STAX_PASSWORD")
def test_a_ci_job(sandbox, reader, private_host, job):
    reader.run(job, code=4).says("stax.lock is missing")
    sandbox.build(env=logins.variables(private_host))
    reader.run(job)
    assert sandbox.installed("fmt").resolve().is_relative_to(sandbox.project / ".cache/stax")


@shown_in("ci", vendor="stax vendor", load="skopeo copy")
def test_a_machine_without_a_network(sandbox, reader, registry, vendor, load):
    reader.publish("fmt:10.2.1", {"built-for": "arm64"}, flags=["--platform", "linux/arm64"])
    sandbox.manifest([reader.ref("fmt:10.2.1")])
    digest = sandbox.build("--platform", "linux/arm64")["fmt"]["digest"]
    outside, inside = vendor.text.splitlines()
    reader.type(outside)
    shutil.rmtree(sandbox.store)
    with registry.recording() as requests:
        reader.type(inside)
    assert requests == [] and (sandbox.installed("fmt") / "built-for").read_text() == "arm64"

    reader.stand_ins["registry.corp"] = registry.ref("inside")
    sandbox.write({"registries.conf": f'[[registry]]\nlocation = "{registry.server.host}"\ninsecure = true\n'},
                  sandbox.home / ".config/containers")
    reader.run(load)
    assert oci.sha256(registry.manifest_bytes("inside/acme/fmt:10.2.1")) == digest


def without_digests(text):
    return re.sub("sha256:[0-9a-f]{64}", "sha256:…", text)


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
