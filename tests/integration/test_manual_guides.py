"""Each guide, followed from top to bottom. harness/guides.py says how its blocks are read."""

import json
import shlex
import shutil
import string

import pytest
import yaml

from harness import Sandbox
from harness.bazel import has_bzlmod
from harness.cmake import can_cross_compile
from harness.cross import can_build_for_windows, wine
from harness.git import Repository
from harness.guides import Terminal, is_as_shown, serve, serve_rows
from harness.libraries import LIBRARIES, files_of_machine_copy
from harness.logins import PASSWORD, USER, htpasswd_registry
from harness.manual import blocks_of_guide, follows
from harness.sandbox import Executable

pytestmark = pytest.mark.uninstrumented


def first_project_block(clue):
    return next(block for block in blocks_of_guide("start-a-project") if clue in block.text)


@pytest.fixture
def terminal(sandbox, reader):
    """In the home folder."""
    return Terminal(reader, sandbox.home)


@pytest.fixture
def in_empty_folder(terminal):
    terminal.type("mkdir app && cd app", "")


def write_first_project(terminal):
    """As "Start a project" leaves it, but not built."""
    serve(terminal.reader, "tinyxml2")
    terminal.reader.type("stax init && stax add https://github.com/leethomason/tinyxml2@9.0.0", cwd=terminal.folder)
    for name in ("# CMakeLists.txt", "// main.cpp"):
        terminal.do(first_project_block(name))


@pytest.fixture
def in_first_project(terminal, in_empty_folder):
    write_first_project(terminal)


@pytest.fixture
def private_registry(reader, tmp_path):
    """Stands in for ghcr.io, and wants the login that the guides have in two variables."""
    (tmp_path / "private").mkdir()
    with htpasswd_registry(tmp_path / "private") as registry:
        reader.stand_ins["ghcr.io"] = registry.host
        reader.env |= {"REGISTRY_USER": USER, "TOKEN": PASSWORD}
        yield registry


def test_three_dots_hide_only_the_lines_of_other_tools():
    assert is_as_shown("-- Detecting\nfetching x at 1f2e\n[1/2] Building\n", "...\nfetching x at …\n...\n")
    assert not is_as_shown("-- Detecting\ncompiling x 1.0\n[1/2] Building\n", "...\n")
    assert not is_as_shown("hello\nagain\n", "hello\n")


@follows("start-a-project")
def test_a_first_project(reader, terminal, guide):
    serve(reader, "tinyxml2")
    cjson = serve(reader, "cjson")
    terminal.follow(guide, before={"$ stax outdated": lambda _: cjson.commit({}, "v1.7.16")})


@pytest.fixture
def oggcheck(sandbox, reader):
    """A company's own library. It requires Ogg, and has no row."""
    repository = Repository(sandbox, "acme/oggcheck")
    repository.commit({
        "include/oggcheck.h": "int oggcheck(void);\n",
        "oggcheck.c": "#include <ogg/ogg.h>\nint oggcheck(void) { ogg_sync_state s; return ogg_sync_init(&s); }\n",
        "CMakeLists.txt": """cmake_minimum_required(VERSION 3.25)
            project(oggcheck C)
            option(OGGCHECK_STRICT "" OFF)
            find_package(Ogg REQUIRED)
            add_library(oggcheck oggcheck.c)
            target_include_directories(oggcheck PUBLIC include)
            target_link_libraries(oggcheck PRIVATE Ogg::ogg)
            """}, "v1.2.0")
    reader.stand_ins["https://git.example.com/acme/oggcheck"] = repository.url


@follows("find-a-library")
def test_finding_a_library(reader, terminal, in_empty_folder, oggcheck, guide):
    serve_rows(reader, "libpng", "zlib", "freetype", "libogg")
    terminal.follow(guide)


@follows("keep-a-catalogue")
def test_a_teams_catalogue(sandbox, reader, terminal, oggcheck, guide):
    [(url, repository)] = serve_rows(reader, "libogg").items()
    shutil.copytree(repository, sandbox.root / "mirror" / url.removeprefix("https://github.com/"))

    def use_the_mirror(block):
        """The rewrite has to name the real host, since that is what the row has."""
        text = block.text.replace("https://git.example.com/github", (sandbox.root / "mirror").as_uri())
        sandbox.write({".config/stax/config.yaml": text}, sandbox.home)

    terminal.follow(guide, instead={"rewrites:": use_the_mirror})


def takes_zlib_of_machine(terminal):
    used = terminal.reader.type("ninja -C build -t deps; ninja -C build -t commands", cwd=terminal.folder).stdout
    return not set(map(str, files_of_machine_copy(LIBRARIES["zlib"].debian))).isdisjoint(used.split())


@follows("from-fetchcontent")
def test_leaving_fetchcontent(reader, terminal, in_empty_folder, guide):
    def save_presets(block):
        (terminal.folder / "CMakeUserPresets.json").write_text(reader.with_stand_ins(block.text))

    serve(reader, "tinyxml2")
    terminal.do(first_project_block("// main.cpp"))
    terminal.follow(guide, instead={"configurePresets": save_presets})
    [compilation] = json.loads((terminal.folder / "build/compile_commands.json").read_text())
    assert str(reader.sandbox.store) in compilation["command"]
    if shutil.which("clangd"):
        reader.type("clangd --check=main.cpp --tweaks=", cwd=terminal.folder).says("build/compile_commands.json")


@follows("from-conan-or-vcpkg")
def test_leaving_conan_or_vcpkg(reader, terminal, in_empty_folder, guide):
    """Neither tool runs."""
    serve_rows(reader, "tinyxml2", "zlib")
    terminal.do(first_project_block("// main.cpp"))
    terminal.follow(guide)
    assert "libtinyxml2.so" in reader.type("ldd build/app", cwd=terminal.folder).stdout
    assert not takes_zlib_of_machine(terminal)


@follows("write-a-library")
def test_a_library_for_users_without_stax(sandbox, reader, terminal, guide):
    def take_stax_away(_):
        assert not takes_zlib_of_machine(terminal)
        sandbox.store.rename(sandbox.root / "away")
        terminal.type(f"export PATH={shlex.quote(sandbox.env['PATH'])}", "")

    serve_rows(reader, "zlib", "cmocka")
    terminal.follow(guide, before={"$ cmake --install": take_stax_away})
    assert "libz.so" in reader.type("ldd build/app", cwd=terminal.folder).stdout
    installed = [file.read_text() for file in (sandbox.home / "prefix").rglob("*.cmake")]
    assert installed and not any("stax" in text for text in installed)

    library = Repository(sandbox, "checksum")
    shutil.copytree(sandbox.home / "checksum", library.folder, dirs_exist_ok=True,
                    ignore=shutil.ignore_patterns("build", ".stax"))
    library.git("add", "--all")
    library.commit({}, "v1.0.0")
    reader.type(f"stax init && stax add {library.url} && stax configure -B with-stax -G Ninja", cwd=terminal.folder)
    assert reader.type("ninja -C with-stax >&2 && with-stax/app", cwd=terminal.folder).stdout == "cbf43926\n"
    lock = (terminal.folder / "stax.lock").read_text()
    assert "zlib" in lock and "cmocka" not in lock


@follows("publish-a-library")
def test_publishing_a_library(reader, terminal, private_registry, guide):
    serve(reader, "tinyxml2")
    terminal.follow(guide)


def github_job(workflow, event):
    """The variables and the shell steps of the one job that runs for an event."""
    [job] = [job for job in workflow["jobs"].values() if job["if"] == f"github.event_name == '{event}'"]
    context = {"${{ github.actor }}": USER, "${{ secrets.GITHUB_TOKEN }}": PASSWORD}
    variables = {name: context.get(value, value) for name, value in (workflow["env"] | job.get("env", {})).items()}
    return variables, [step["run"] for step in job["steps"] if "run" in step]


def gitlab_job(pipeline, branch, host):
    """The same for a branch. GitLab runs all lines in one shell."""
    given = {"CI_REGISTRY": host, "CI_REGISTRY_IMAGE": f"{host}/group/app", "CI_REGISTRY_USER": USER,
             "CI_REGISTRY_PASSWORD": PASSWORD, "CI_COMMIT_BRANCH": branch, "CI_DEFAULT_BRANCH": "main"}
    job = pipeline["build"]
    variables = {name: string.Template(value).substitute(given) for name, value in job["variables"].items()}
    return given | variables, ["\n".join(job["script"])]


@follows("team-build-cache")
def test_a_second_machine_compiles_nothing(sandbox, reader, terminal, in_first_project, private_registry, guide):
    def log_on_a_new_machine(name, variables, steps):
        machine = Sandbox(sandbox.root / name)
        shutil.copytree(terminal.folder, machine.project, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".stax"))
        env = reader.env | variables | {"CI": "true"}
        return "".join(machine.run("sh", "-ec", f"exec 2>&1\n{step}", env=env).stdout for step in steps)

    def check_both_services(block, event, branch):
        workflow, pipeline = (yaml.safe_load((terminal.folder / file).read_text())
                              for file in (".github/workflows/build.yml", ".gitlab-ci.yml"))
        jobs = {"github": github_job(workflow, event), "gitlab": gitlab_job(pipeline, branch, private_registry.host)}
        for service, job in jobs.items():
            terminal.compare(service, 0, log_on_a_new_machine(f"{service}-{branch}", *job), block.text)

    [first_log, later_log] = [block for block in guide if block.language == "text"]

    def check_logs(_):
        check_both_services(first_log, "push", "main")
        check_both_services(later_log, "pull_request", "topic")

    terminal.follow([block for block in guide if block is not later_log], instead={first_log.text: check_logs})


@follows("cmake-and-bazel")
def test_two_build_tools(bazel, sandbox, reader, guide):
    """CI runs it under a Bazel of each kind. The `bazel` on PATH goes to the server that the tests share."""
    for file in list(sandbox.project.iterdir()):
        file.unlink()
    _, *arguments = bazel.command_line("run")
    script = f'#!/bin/sh\n[ "$1" = run ] && shift && exec {shlex.join([shutil.which("bazel"), *arguments])} "$@"\n'
    reader.env["PATH"] = f"{sandbox.write({'bazel': Executable(script)}, sandbox.root / 'guide')}:{reader.env['PATH']}"
    terminal = Terminal(reader, sandbox.project)
    write_first_project(terminal)
    terminal.follow(guide, instead={"# WORKSPACE" if has_bzlmod() else "# MODULE.bazel": lambda _: None})


@pytest.mark.skipif(not can_cross_compile(), reason="needs a cross-compiler and qemu")
@follows("cross-compile")
def test_building_for_arm(reader, terminal, in_first_project, guide):
    serve(reader, "cjson")
    terminal.follow(guide)


@pytest.mark.skipif(not can_build_for_windows(), reason="needs MinGW and Wine")
@follows("build-for-windows")
def test_building_for_windows(terminal, in_first_project, guide):
    terminal.follow(guide)
    assert wine(terminal.folder / "build-win/app.exe").stdout == "hello, stax\n"


@follows("work-on-a-dependency")
def test_changing_a_dependency(terminal, in_first_project, guide):
    lock = (terminal.folder / "stax.lock").read_text()

    def check_lock(_):
        assert (terminal.folder / "stax.lock").read_text() == lock

    terminal.follow(guide, before={"$ rm stax.local.yaml": check_lock})


@follows("ship-a-program")
def test_shipping_a_program(sandbox, terminal, in_first_project, guide):
    def leave_only_the_archive(_):
        for folder in (sandbox.store, terminal.folder / "build", terminal.folder / "dist"):
            folder.rename(sandbox.root / f"away-{folder.name}")

    terminal.follow(guide, before={
        "$ tar -xf": leave_only_the_archive,
        "$ stax licenses": lambda _: (sandbox.root / "away-stax").rename(sandbox.store)})
    assert [part["name"] for part in json.loads((terminal.folder / "app.cdx.json").read_text())["components"]] == [
        "tinyxml2"]


@follows("library-does-not-build")
def test_repairing_libraries(reader, terminal, in_empty_folder, guide):
    for name in ("pugixml", "xxhash", "http-parser"):
        serve(reader, name)
    without_x11 = "export PKG_CONFIG_LIBDIR=/nonexistent"
    terminal.follow(guide, before={"$ stax check --system": lambda _: terminal.type(without_x11, "")})
