"""stax.exe under Wine, as its zip installs it. tests/windows-host sets that up."""

import fcntl
import json
import os
import pty
import random
import re
import select
import shutil
import signal
import struct
import subprocess
import termios
import threading
import zipfile
from pathlib import Path

import pytest

from harness import Executable, Reply, hard_link, image, layer, snapshot, symlink, tar
from harness.git import Repository
from harness.logins import PASSWORD, USER, docker_config, htpasswd_registry, publish_with_login
from harness.readme import LISTS, SOURCE, greeting
from harness.registry import PATIENCE_SECONDS
from harness.rows import debian_archive
from harness.tls import Authority, TlsRegistry
from harness.windows_host import BUILD, CURL_ON_OPENSSL, PYTHON, WindowsSandbox, on_windows

pytestmark = [pytest.mark.release, pytest.mark.skipif(not BUILD, reason="tests/windows-host runs it")]

FILES = {"include/a.h": "int a();\n", "Zeta/crlf.txt": "one\r\ntwo\x1a\n", "données/日本.txt": "é", "a-b": "", "a/b": "",
         f"{'long/' * 60}name": "deep"}


@pytest.fixture(scope="session")
def unzipped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Program Files")
    [archive] = Path(BUILD).glob("stax-*.zip")
    zipfile.ZipFile(archive).extractall(folder)
    return folder / archive.stem


@pytest.fixture
def windows(tmp_path_factory, unzipped):
    return WindowsSandbox(tmp_path_factory.mktemp("windows"), unzipped)


def files_in(folder):
    return {name: content for name, content in snapshot(folder).items() if content is not None}


def encoded(files):
    return {name: text.encode() for name, text in files.items()}


def test_the_unit_tests_pass(windows):
    windows.add_build_tools()
    printed = windows.wine(Path(BUILD) / "tests/unit/stax_unit_tests.exe", "--gtest_brief=1").stdout
    assert int(re.search(r"PASSED  \] (\d+) tests", printed)[1]) > 100


def test_a_package_has_the_digest_that_it_gets_on_linux(windows, sandbox, registry):
    digests = [user.publish(registry.ref("a:1.0"), FILES, name="a") for user in (windows, sandbox)]
    assert digests[0] == digests[1]


def test_linux_reads_a_package_in_zstd(windows, sandbox, registry):
    windows.publish(registry.ref("a:1.0"), FILES, flags=["--zstd"])
    sandbox.manifest([registry.ref("a:1.0")])
    assert files_in(Path(sandbox.build()["a"]["path"])) == encoded(FILES)


def test_the_lock_is_that_of_linux_and_the_files_arrive(windows, sandbox, registry, server):
    for version in ("1.0.0", "1.2.0", "2.0.0"):
        windows.publish(registry.ref(f"b:{version}"), {"version": version})
    windows.publish(registry.ref("a:1.0.0"), FILES, packages=[registry.ref("b:^1")])
    server.on("/c-1.0.tar", Reply(body=tar({"c-1.0/c.h": "c"})))
    for user in (windows, sandbox):
        user.manifest([registry.ref("b:^1.1")], "libs/local", name="local")
        user.manifest([registry.ref("a:^1"), ".\\libs\\local", {"url": f"http://{server.host}/c-1.0.tar"}])
        assert list(user.build()) == ["b", "a", "local", "c"]
    assert (windows.project / "stax.lock").read_bytes() == (sandbox.project / "stax.lock").read_bytes()
    assert files_in(windows.installed("a")).items() >= encoded(FILES).items()
    assert windows.read(".stax/packages/b/version") == "1.2.0"
    assert not [path for path in windows.root.rglob("*") if path.is_symlink() or path.name == ".stax-lock"]
    windows.stax("build", "--frozen", "--offline")
    windows.stax("check")
    windows.stax("cache", "verify")


def test_the_everyday_commands_work_at_a_path_with_spaces_and_accents(tmp_path, unzipped, registry):
    windows = WindowsSandbox(tmp_path / "Zoë's résumé 日本", unzipped)
    windows.publish(registry.ref("a:1.0.0"), FILES)
    windows.stax("init")
    windows.stax("add", registry.ref("a:^1"))
    assert windows.build()["a"]["path"].startswith(on_windows(windows.store))
    windows.publish(registry.ref("a:1.1.0"), {"new": "new"})
    assert "1.1.0" in windows.stax("outdated", code=None).stdout
    windows.stax("update")
    assert "1.1.0" in windows.stax("tree").stdout
    assert windows.stax("sbom").json()["components"][0]["version"] == "1.1.0"
    windows.stax("vendor", windows.project / "copie sûre")
    windows.stax("cache", "clean")
    assert not any((windows.store / "v1/packages").iterdir())
    windows.stax("build", "--layout", "copie sûre", "--offline")
    assert files_in(windows.installed("a")) == {"new": b"new"}
    windows.stax("remove", "a")
    assert not windows.installed("a").exists()


def test_the_store_and_the_settings_are_in_the_folders_of_windows(windows, server):
    server.on("/a.tar", Reply(body=tar({"a.h": "a"})))
    windows.write({"Roaming/stax/config.yaml": f"rewrites: {{'http://127.0.0.1:1/': 'http://{server.host}/'}}\r\n"})
    windows.manifest([{"url": "http://127.0.0.1:1/a.tar"}])
    del windows.env["STAX_CACHE_DIR"]
    windows.batch('"%STAX%" build', {"LOCALAPPDATA": windows.project / "Local", "APPDATA": windows.project / "Roaming"})
    assert [path.name for path in windows.project.glob("Local/stax/v1/packages/*/*")] == ["a.h"]


@pytest.mark.parametrize("kind", ["zip", "tar"])
def test_an_archive_keeps_its_names(windows, server, tmp_path, kind):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name, text in FILES.items():
            archive.writestr(name, text)
    server.on(f"/a.{kind}", Reply(body=tar(FILES) if kind == "tar" else (tmp_path / "a.zip").read_bytes()))
    windows.manifest([{"url": f"http://{server.host}/a.{kind}"}])
    windows.build()
    assert files_in(windows.installed("a")) == encoded(FILES)


def test_links_in_a_package_become_copies(windows, registry):
    registry.put("a:1", image(layer({"early": symlink("real/a.h"), "real/a.h": "a", "folder": symlink("real"),
                                     "hard": hard_link("real/a.h"), "outside": symlink("../../x")})))
    windows.manifest([registry.ref("a:1")])
    windows.build()
    assert files_in(windows.installed("a")) == dict.fromkeys(["early", "real/a.h", "folder/a.h", "hard"], b"a")
    windows.stax("cache", "verify")
    windows.stax("build", "--offline")


@pytest.mark.parametrize("members, name", [
    ({"..\\..\\..\\..\\escaped": ""}, "..\\..\\..\\..\\escaped"),
    ({"../escaped": ""}, "../escaped"),
    ({"C:/escaped": ""}, "C:"),
    ({"a.txt:stream": ""}, "a.txt:stream"),
    ({"src/CON": ""}, "CON"),
    ({"nul.h": ""}, "nul.h"),
    ({"dot./a": ""}, "dot."),
    ({"README": "1", "readme": "2"}, "readme"),
    ({"É/a": "1", "é/b": "2"}, "é"),
    ({"l": symlink("..\\..\\..\\.."), "l/escaped": ""}, "l/escaped"),
    ({"l": symlink("../../../.."), "l/escaped": ""}, "l/escaped"),
])
def test_an_unsafe_member_is_refused_by_name(windows, registry, members, name):
    registry.put("a:1", image(layer(members)))
    windows.manifest([registry.ref("a:1")])
    windows.stax("build", code=5).says("unsafe archive", name)
    assert not any(windows.root.rglob("escaped"))
    assert not [*windows.store.glob("v1/packages/*"), *windows.store.glob("v1/staging/*")]


def test_a_vendored_commit_is_checked_despite_its_run_bits_and_links(windows, sandbox):
    repository = Repository(sandbox, "lib")
    (repository.folder / "link").symlink_to("lib.h")
    (repository.folder / "dangling").symlink_to("absent")
    repository.commit({"lib.h": "text", "configure": Executable("#!/bin/sh\n")}, "v1")
    for user in (sandbox, windows):
        user.manifest([repository.entry(rev="v1")])
    sandbox.stax("vendor", windows.root / "layout")
    windows.build("--layout", windows.root / "layout")
    assert windows.read("stax.lock") == sandbox.read("stax.lock")
    assert windows.read(".stax/packages/lib/link") == "text"


def test_runs_at_once_share_a_store_and_a_project(windows, sandbox, registry):
    for number in range(6):
        sandbox.publish(registry.ref(f"p{number}:1"), {f"{index}.h": f"{number}" for index in range(60)})
    for folder in "ab":
        windows.manifest([registry.ref(f"p{number}:1") for number in range(6)], folder)
    runs = [windows.start(windows.executable, "-C", folder, "build", stderr=subprocess.PIPE) for folder in "aabb"]
    assert [(run.communicate()[1], run.returncode)[1] for run in runs] == [0] * 4
    assert len(files_in(windows.project / "a/.stax/packages")) == 360
    assert windows.read("a/stax.lock") == windows.read("b/stax.lock")
    windows.stax("cache", "verify")
    assert not any(windows.store.glob("v1/staging/*"))


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT], ids=["kill", "ctrl-c"])
def test_a_run_that_is_ended_leaves_nothing_in_the_way(windows, server, ending):
    content = layer({"big": random.Random(1).randbytes(2_000_000)})
    windows.manifest([server.serve("a:1", image(content))])
    asked, ended = threading.Event(), threading.Event()

    def stall(_):
        asked.set()
        ended.wait()

    server.on(f".*/blobs/{content.digest}", stall)
    run = windows.start(windows.executable, "build")
    assert asked.wait(PATIENCE_SECONDS)
    while not any(windows.store.glob("v1/staging/*")):
        assert run.poll() is None
    run.send_signal(ending)
    assert run.wait() != 0
    ended.set()
    assert not (windows.project / "stax.lock").exists()
    windows.build()
    assert (windows.installed("a") / "big").stat().st_size == 2_000_000
    assert not [*windows.store.glob("v1/staging/*"), *windows.root.rglob(".stax-lock")]


def test_killing_stax_ends_all_that_it_has_started(windows):
    windows.manifest()
    windows.write({"child.py": "import time; print('running', flush=True); time.sleep(3600)",
                   "parent.py": "import subprocess, sys; subprocess.run([sys.executable, 'child.py'])"})
    run = windows.start(windows.executable, "exec", "--", PYTHON, "parent.py", stdout=subprocess.PIPE)
    assert run.stdout.readline().strip() == b"running"
    run.kill()
    # The pipe ends only once the grandchild has.
    assert run.communicate(timeout=PATIENCE_SECONDS)[0] == b""


def test_a_credential_helper_may_be_a_batch_file(windows, tmp_path):
    helper = f"""import json, sys
print(sys.argv[1], sys.stdin.read(), file=open(sys.argv[0] + '.log', 'a'))
print(json.dumps({{'Username': {USER!r}, 'Secret': {PASSWORD!r}}}))"""
    folder = windows.write({"helper.py": helper, "docker-credential-test.cmd": f'@{PYTHON} "%~dp0helper.py" %*\r\n'},
                           windows.root / "my helpers")
    windows.env["WINEPATH"] = on_windows(folder).replace("/", "\\")
    with htpasswd_registry(tmp_path) as registry:
        publish_with_login(tmp_path / "publisher", registry.host, "lib:1")
        windows.manifest([f"{registry.host}/lib:1"])
        windows.stax("build", code=3)
        docker_config(windows, credsStore="test")
        assert list(windows.build()) == ["lib"]
        assert windows.read(folder / "helper.py.log").split() == ["get", registry.host]


TRUST = """import ctypes, ssl, sys
crypt = ctypes.WinDLL("crypt32")
crypt.CertOpenSystemStoreW.restype = ctypes.c_void_p
store = ctypes.c_void_p(crypt.CertOpenSystemStoreW(None, "ROOT"))
der = ssl.PEM_cert_to_DER_cert(open(sys.argv[1]).read())
assert crypt.CertAddEncodedCertificateToStore(store, 1, der, len(der), 4, None)
crypt.CertCloseStore(store, 0)"""
ROOTS_OF_THE_USER = r"HKCU\Software\Microsoft\SystemCertificates\Root\Certificates"


def test_a_registry_needs_an_authority_of_windows_or_of_the_settings(tmp_path, unzipped):
    windows = WindowsSandbox(tmp_path, shutil.copytree(unzipped, tmp_path / "on OpenSSL"))
    for library in (CURL_ON_OPENSSL, CURL_ON_OPENSSL.parents[3] / "conda/Library/bin/libssl-3-x64.dll"):
        shutil.copy(library, windows.executable.parent)
    authority = Authority(windows.write({"a.h": ""}, "lib").parent)
    with TlsRegistry(tmp_path / "registry", authority) as registry:
        settings = windows.configure({registry.host: {"plainHttp": False}}) / "config.yaml"
        windows.env["STAX_CONFIG"] = on_windows(settings)
        push = (windows.executable, "push", f"{registry.host}/a:1", "lib")
        windows.wine(*push, code=3).says("certificate")
        windows.wine(PYTHON, "-c", TRUST, Path(authority.file))
        try:
            windows.wine(*push)
        finally:
            windows.wine("reg", "delete", ROOTS_OF_THE_USER, "/f")
        windows.wine(*push, code=3)
        windows.configure({registry.host: {"plainHttp": False, "caFile": on_windows(Path(authority.file))}})
        windows.wine(*push)


def on_a_console(windows, *arguments, answers=()):
    """Gives the exit code and all that the screen got. Each answer is typed once its prompt shows."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 200, 0, 0))
    run = windows.start(windows.executable, *arguments, stdin=theirs, stdout=theirs, stderr=theirs,
                        start_new_session=True, preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
    os.close(theirs)
    screen, pending = b"", list(answers)
    with open(ours, "r+b", buffering=0) as console:
        try:
            while select.select([console], [], [], PATIENCE_SECONDS)[0] and (piece := console.read(4096)):
                screen += piece
                if pending and pending[0][0].encode() in screen:
                    # Wine takes over the terminal only once the program reads.
                    while termios.tcgetattr(ours)[3] & termios.ICANON:
                        assert run.poll() is None
                    console.write(pending.pop(0)[1].encode())
        except OSError:
            pass  # Linux ends a terminal's output with an error.
    return run.wait(PATIENCE_SECONDS), screen.decode()


def test_login_asks_on_the_console_and_hides_the_password(windows, tmp_path):
    with htpasswd_registry(tmp_path) as registry:
        assert on_a_console(windows, "login", registry.host, "-u", USER, answers=[("Password:", "\x03")])[0] != 0
        assert not (windows.home / ".docker").exists()
        code, screen = on_a_console(windows, "login", registry.host,
                                    answers=[("Username:", f"{USER}\r"), ("Password:", f"{PASSWORD}x\x08\r")])
    assert code == 0 and PASSWORD not in screen, screen
    assert list(json.loads(windows.read(windows.home / ".docker/config.json"))["auths"]) == [registry.host]


def test_only_a_console_gets_colours_and_both_get_accents(windows):
    windows.write({"stax.yaml": "clé: 1\n"})
    code, screen = on_a_console(windows, "build")
    assert code == 1 and "clé" in screen and "1;31m" in screen, screen
    piped = windows.stax("build", code=1).says("clé").stderr
    assert "\x1b" not in piped


def test_a_console_shows_how_far_a_download_is(windows, server):
    windows.manifest([server.serve("big:1", image(layer({"big": random.Random(1).randbytes(3_000_000)})))])
    code, screen = on_a_console(windows, "build")
    assert code == 0 and "3.0 MB" in re.sub(r"\x1b\[\d*C", " ", screen) and "/s" in screen, screen


@pytest.fixture
def with_a_tool(windows, registry, tmp_path):
    """A project whose package has a tool `show`, which prints its variable and its arguments, and exits with 7."""
    source = r"""#include <stdio.h>
#include <stdlib.h>
int main(int count, char** words) {
  printf("%s", getenv("GREETING"));
  while (--count) printf("|%s", *++words);
  return 7;
}"""
    builder = WindowsSandbox(tmp_path, windows.executable.parents[1])
    builder.add_build_tools()
    builder.write({"show.c": source})
    builder.wine("gcc", "show.c", "-o", "show.exe")
    windows.publish(registry.ref("tool:1"), {"bin/show.exe": (builder.project / "show.exe").read_bytes()},
                    tools={"show": "bin/show"}, privateEnv={"GREETING": "hello"},
                    env={"ODD": "50% & more", "LIST": ["${root}/a", "b"]})
    windows.manifest([registry.ref("tool:1")])


def test_exec_runs_a_tool_through_its_launcher(windows, with_a_tool):
    assert windows.stax("exec", "--", "show", 'a "b"', "%PATH% &", "", code=7).stdout == 'hello|a "b"|%PATH% &|'


def test_a_global_tool_runs_by_itself(windows, registry, with_a_tool):
    roaming = {"APPDATA": windows.project / "Roaming"}
    windows.batch(f'"%STAX%" add --global {registry.ref("tool:1")}', roaming)
    assert windows.wine(windows.project / "Roaming/stax/bin/show.exe", "x", code=7).stdout == "hello|x"
    windows.batch('"%STAX%" remove --global tool', roaming)
    assert not any((windows.project / "Roaming/stax/bin").iterdir())


def test_cmd_takes_the_environment(windows, with_a_tool):
    printed = windows.batch('set LIST=old\n"%STAX%" env --shell cmd >env.cmd\ncall env.cmd\nset ODD\nset LIST\nshow\n'
                            "exit /b 0").stdout
    assert re.fullmatch(r"ODD=50% & more\nLIST=Z:/\S+/a;b;old\nhello", printed), printed
    assert "$env:ODD = '50% & more'" in windows.stax("env").stdout


def test_powershell_is_offered_every_command(windows):
    script = windows.stax("completion", "powershell").stdout
    assert re.search(r"^    'stax' = 'init import .* login logout", script, re.M) and "'stax cache gc' = " in script


def library(name, number, needs=None):
    lists = f"""cmake_minimum_required(VERSION 3.25)
project({name} C)
set(CMAKE_WINDOWS_EXPORT_ALL_SYMBOLS ON)
include(CheckIncludeFile)
check_include_file(windows.h HAS_WINDOWS_H)
find_library(SOCKETS ws2_32)
add_library({name} {name}.c)
target_compile_definitions({name} PRIVATE HAS=${{HAS_WINDOWS_H}})
target_include_directories({name} PUBLIC $<BUILD_INTERFACE:${{PROJECT_SOURCE_DIR}}/include>)
install(TARGETS {name})
install(DIRECTORY include/ TYPE INCLUDE)
"""
    if needs:
        lists += f"find_package({needs} REQUIRED)\ntarget_link_libraries({name} PRIVATE {needs}::{needs})\n"
    source = f"#include <{needs}.h>\n" if needs else ""
    source += f"int {name}(void) {{ return HAS * {number} + {f'{needs}()' if needs else 0}; }}\n"
    return {"CMakeLists.txt": lists, f"{name}.c": source, f"include/{name}.h": f"int {name}(void);\n"}


APP = {"CMakeLists.txt": """cmake_minimum_required(VERSION 3.25)
project(app C)
find_package(Stax REQUIRED)
stax_add_packages()
add_executable(app main.c)
target_link_libraries(app PRIVATE outer::outer)
stax_copy_runtime(TARGETS app)
""", "main.c": '#include <stdio.h>\n#include <outer.h>\nint main(void) { printf("%d", outer()); return 0; }\n'}


@pytest.fixture
def app(tmp_path, unzipped, registry):
    windows = WindowsSandbox(tmp_path / "Zoë Doe", unzipped)
    windows.add_build_tools()
    windows.publish(registry.ref("inner:1"), library("inner", 2))
    windows.publish(registry.ref("outer:1"), library("outer", 40, "inner"), packages=[registry.ref("inner:1")])
    windows.write(APP)
    windows.manifest([registry.ref("outer:1")], policy={"build": "cached"}, buildCache=registry.ref("cache"))
    return windows


def build_and_run(windows, folder, *flags, **options):
    """Gives what stax said in the configure, and what the program prints."""
    said = windows.wine("cmake", "-B", folder, *flags, **options).stderr
    windows.wine("cmake", "--build", folder, **options)
    return said, windows.wine(windows.project / folder / "app.exe").stdout


@pytest.mark.parametrize("linkage", ["static", "shared"])
def test_cmake_compiles_each_package_once(app, linkage):
    flag = f"-DSTAX_LINKAGE={linkage}"
    said, printed = build_and_run(app, "build", flag, "-DSTAX_BUILD_CACHE_PUSH=ON")
    assert "compiled inner" in said and "compiled outer" in said and printed == "42"
    assert not any(app.store.glob("v1/staging/*"))
    assert "no work to do" in app.wine("cmake", "--build", "build").stdout
    said, printed = build_and_run(app, "elsewhere", flag, env={"STAX_CACHE_DIR": on_windows(app.root / "new store")})
    assert "compiled" not in said and printed == "42"
    assert len(list(app.project.glob("elsewhere/*.dll"))) == (2 if linkage == "shared" else 0)


def test_a_changed_header_of_the_machine_compiles_a_package_again(app):
    flags = f"-DCMAKE_C_FLAGS=-include {on_windows(app.root.parent)}/forced.h"
    for number, folder in enumerate(("first", "second")):
        app.write({"forced.h": f"#define FORCED {number}\n"}, app.root.parent)
        assert "compiled inner" in app.wine("cmake", "-B", folder, flags).stderr


def test_a_policy_that_cannot_be_kept_gets_a_warning(app, registry):
    app.manifest([registry.ref("outer:1")], policy={"build": "cached", "undeclared": "deny"})
    app.wine("cmake", "-B", "build").says("stops only downloads")


def test_stax_configures_a_project_that_does_not_call_it(app):
    app.write({"CMakeLists.txt": re.sub(r".*(Stax|stax_).*\n", "", APP["CMakeLists.txt"]).replace(
        "add_executable", "find_package(outer REQUIRED)\nadd_executable")})
    app.stax("configure", "-B", "build")
    app.wine("cmake", "--build", "build")
    assert app.wine(app.project / "build/app.exe").stdout == "42"


def test_cmake_takes_packages_as_subprojects(app):
    said, printed = build_and_run(app, "build", "-DSTAX_BUILD=subproject")
    assert "compiled" not in said and printed == "42"


def test_a_package_that_needs_a_shell_says_so(app, registry):
    app.publish(registry.ref("outer:2"), {"configure": "#!/bin/sh\n# Generated by GNU Autoconf\n", "configure.ac": "",
                                          "Makefile.in": "", "a.c": ""})
    app.manifest([registry.ref("outer:2")], policy={"build": "cached"})
    app.wine("cmake", "-B", "build", code=1).says("needs a POSIX shell")


def test_the_zip_runs_the_example_of_the_readme(windows, server):
    windows.stax("init")
    for name, package in (("zlib", "zlib"), ("libpng", "libpng1.6")):
        archive = debian_archive(package, "bookworm")
        path = f"/{name}-{re.search(r'_([0-9.]*[0-9])', archive.name)[1]}.tar{archive.suffix}"
        server.on(path, Reply(body=archive.read_bytes()))
        windows.stax("add", f"http://{server.host}{path}")
    windows.write({"CMakeLists.txt": LISTS.text, "main.cpp": SOURCE.text})
    windows.add_build_tools()
    # GCC 5 takes C++98 otherwise.
    said, printed = build_and_run(windows, "build", "-DCMAKE_CXX_STANDARD=11")
    assert "compiled libpng" in said and printed.strip() == greeting().strip()
    assert (windows.project / "red.png").read_bytes().startswith(b"\x89PNG")
