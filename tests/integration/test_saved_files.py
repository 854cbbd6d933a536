"""Files mean the same however an editor saved them, and what is ambiguous is refused by file, line and cause."""

import shutil

import pytest

from harness import snapshot
from harness.git import Repository

pytestmark = pytest.mark.sanitized

SAVINGS = {
    "as it is": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.removesuffix("\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "Windows-1252": lambda text: text.encode("cp1252"),
}
PATCH = """\
From the café

diff --git a/lib.h b/lib.h
--- a/lib.h
+++ b/lib.h
@@ -1,3 +1,3 @@
 first

-old
+new
diff --git a/added.h b/added.h
new file mode 100644
--- /dev/null
+++ b/added.h
@@ -0,0 +1 @@
+ends in a space\x20
"""
PATCHED = {"lib.h": b"first\n\nnew\n", "added.h": b"ends in a space \n"}


@pytest.fixture(params=SAVINGS)
def save(request):
    return SAVINGS[request.param]


def config_file(sandbox, content):
    sandbox.write({"config.yaml": content}, sandbox.configure())


def published_files(sandbox, folder):
    sandbox.push("registry.test/lib:1", folder, "--layout", sandbox.root / "layout")
    sandbox.manifest(["registry.test/lib:1"], layout=str(sandbox.root / "layout"))
    sandbox.stax("build")
    return {path for path, content in snapshot(sandbox.installed("lib")).items() if content is not None}


def test_manifest_lock_and_config(sandbox, registry, server, save):
    digest = sandbox.publish(registry.ref("lib:1.10"))
    origin = server.host.replace("127.0.0.1", "localhost")  # which has nothing: only its mirror does
    sandbox.write({}, "libs/x")
    manifest = f"# café\nregistry: {origin}\npackages: # é\n\n  - ref: 'lib:1.10'\n    as: no\n  - .\\libs\\x\n"
    config = f"# café\nregistries:\n  {origin}:\n    mirrors:\n      - {registry.prefix}\n"
    sandbox.write({"stax.yaml": manifest})
    config_file(sandbox, config)
    expected = sandbox.build()
    assert list(expected) == ["no", "x"] and expected["no"]["digest"] == digest

    saved = {"stax.yaml": save(manifest), "stax.lock": save(sandbox.read("stax.lock"))}
    sandbox.write(saved)
    config_file(sandbox, save(config))
    assert sandbox.build("--frozen", "--no-cache") == expected
    assert sandbox.build() == expected
    assert {name: (sandbox.project / name).read_bytes() for name in saved} == saved


def test_an_edit_keeps_how_the_manifest_was_saved(sandbox, registry, save):
    for tag in ("1.9.0", "1.10.0"):
        sandbox.publish(registry.ref(f"lib:{tag}"))
    sandbox.write({}, "libs/x")
    text = f"# café\npackages:\n  - {registry.ref('lib:1.9.0')} # é\nname: app\n"
    sandbox.write({"stax.yaml": save(text)})

    sandbox.stax("add", ".\\libs\\x")
    assert "./libs/x" in sandbox.lock()
    sandbox.stax("update", "--bump")
    sandbox.stax("remove", ".\\libs\\x")

    assert (sandbox.project / "stax.yaml").read_bytes() == save(text.replace("1.9.0", "1.10.0"))


@pytest.mark.parametrize("path, cwd", [(".\\libs\\x", "."), (".", "libs/x")])
def test_commands_take_a_path_as_it_is_typed(sandbox, path, cwd):
    sandbox.manifest(under="libs/x", version="4.5.6", env={"FROM": "x"})
    sandbox.manifest()
    assert "4.5.6" in sandbox.stax("inspect", path, cwd=cwd).stdout
    assert "FROM=x" in sandbox.stax("env", "-p", path, cwd=cwd).stdout


def test_staxignore(sandbox, save):
    ignore = "# café\n*.log\n\n!keep.log\nbuild/\n"
    files = dict.fromkeys(["a.c", "a.log", "keep.log", "build/out"], "") | {".staxignore": save(ignore)}
    assert published_files(sandbox, sandbox.write(files, "lib")) == {".staxignore", "a.c", "keep.log"}


def test_a_backslash_in_staxignore_escapes_or_parts_folders(sandbox):
    ignore = ".\\out\\\nsrc\\*.o\n\\#notes\n\\*\nspace\\ \n\ufeffjoined\n"
    files = dict.fromkeys(["out/a", "src/a.o", "src/a.c", "#notes", "*", "space ", "joined"], "")
    assert published_files(sandbox, sandbox.write(files | {".staxignore": ignore}, "lib")) == {".staxignore", "src/a.c"}


@pytest.mark.parametrize("content, cause", [
    (b"*.log\n" + "*.key\r\n".encode("utf-16-le"), "encoding"),
    ("*.log\n".encode("utf-16") + b"*.key\n", "encoding"),
    ("*.log\n".encode("utf-16") + b"secret\n", "encoding"),
    ("*.log\nprivé/\n".encode("cp1252"), "not UTF-8"),
])
def test_a_staxignore_that_would_be_misread_publishes_nothing(sandbox, content, cause):
    sandbox.write({".staxignore": content})
    sandbox.stax("push", "registry.test/lib:1", "--layout", "../layout", code=1).says(".staxignore:2:1", cause)
    assert not (sandbox.root / "layout/index.json").exists()


def patched(sandbox, original, patch):
    sandbox.write({"lib/lib.h": original, "fix.patch": patch})
    sandbox.manifest([{"path": "./lib", "patches": [".\\fix.patch"]}])
    sandbox.stax("build")
    return snapshot(sandbox.installed("lib"))


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_a_patch_follows_the_line_ends_of_its_file(sandbox, save, newline):
    expected = PATCHED | {"lib.h": PATCHED["lib.h"].replace(b"\n", newline)}
    assert patched(sandbox, b"first\n\nold\n".replace(b"\n", newline), save(PATCH)) == expected


def test_a_patch_with_stray_blanks(sandbox):
    patch = "--- a/lib.h\n+++ b/lib.h\n@@ -1,2 +1,2 @@\n first \n-old\t\n+new  \n"
    assert patched(sandbox, "first\nold\n", patch) == {"lib.h": b"first\nnew\n"}


def test_a_patch_may_change_line_ends(sandbox):
    patch = "--- a/lib.h\n+++ b/lib.h\n@@ -1 +1 @@\n-old\r\n+old\n"
    assert patched(sandbox, "old\r\n", patch) == {"lib.h": b"old\n"}


def test_a_patch_with_a_legacy_comment_is_published(sandbox, registry):
    sandbox.publish(registry.ref("lib:1"), {"lib.h": "first\n\nold\n"})
    sandbox.publish(registry.ref("user:1"), {"fix.patch": PATCH.encode("cp1252")},
                    [{"ref": registry.ref("lib:1"), "patches": ["fix.patch"]}])
    sandbox.manifest([registry.ref("user:1")])
    sandbox.stax("build")
    assert snapshot(sandbox.installed("lib")) == PATCHED


@pytest.mark.parametrize("text, names", [
    ("packages:\n", []),
    ("# nothing yet\n", []),
    ("%YAML 1.2\n---\npackages: [./a]\n...\n", ["a"]),
    ("packages: \t\n  - ./a \t\n  \t\n\t# a note\n  - ./b\n", ["a", "b"]),
    ("x-a: &a ./a\nx-named: &named {as: on}\npackages:\n  - *a\n  - {<<: *named, path: ./b}\n", ["a", "on"]),
    ('packages:\n  - ".\\\\a"\n  - path: \'.\\b\\\'\n    as: 1.10\n', ["a", "1.10"]),
    ("x-list:\n  - one - two\n    three\n  - four\npackages: [./a]\n", ["a"]),
])
def test_ways_to_write_yaml(sandbox, text, names):
    sandbox.write({"stax.yaml": text, "a/file": "", "b/file": ""})
    assert list(sandbox.build()) == names


def test_numbers_and_truth_values_stay_text(sandbox, registry):
    for tag in ("1.1", "1.10"):
        sandbox.publish(registry.ref(f"lib:{tag}"))
    sandbox.write({"stax.yaml": f"packages: [{registry.ref('lib:1.1')}]\noverrides: {{{registry.ref('lib')}: 1.10}}\n"
                                "env: {A: no, B: on, C: 1.10, D: 010, E: 1e3}\n"})
    assert sandbox.build()["lib"]["version"] == "1.10"
    assert sandbox.stax("exec", "--", "sh", "-c", "echo $A $B $C $D $E").stdout == "no on 1.10 010 1e3\n"


@pytest.mark.parametrize("scheme", ["", "oci://", "https://"])
def test_a_pasted_prefix_and_capitals_in_a_host(sandbox, registry, server, scheme):
    for name in ("a:1", "b:1", "b:2"):
        sandbox.publish(registry.ref(name))
    origin = server.host.replace("127.0.0.1", "localhost")  # which has nothing: only its mirror does
    pasted = scheme + origin.upper()
    sandbox.configure({f"{pasted}/": {"mirrors": [scheme + registry.prefix.replace("127.0.0.1", "LocalHost")]}})
    sandbox.manifest([f"{pasted}/a:1", "b:1"], registry=f"{pasted}/", overrides={f"{pasted}/b": f"{pasted}/b:2"})

    assert sandbox.build()["b"]["version"] == "2"
    assert set(sandbox.lock()) == {f"{origin}/a:1", f"{origin}/b:1"}
    sandbox.stax("remove", f"{pasted}/a")
    assert set(sandbox.lock()) == {f"{origin}/b:1"}


def git_package(sandbox, files):
    repository = Repository(sandbox, "Lib")
    repository.commit(files, "v1")
    return repository.folder


def test_the_host_of_a_git_url_ignores_case(sandbox):
    folder = git_package(sandbox, {"file": ""})
    for host in ("localhost", "LocalHost"):
        sandbox.run("git", "config", "--global", "--add", f"url.file://{folder}.insteadOf", f"ssh://{host}/Lib")
    sandbox.manifest([{"git": "ssh://localhost/Lib", "rev": "v1"}], "util")
    sandbox.manifest([{"git": "ssh://LocalHost/Lib", "rev": "v1"}, "./util"])

    assert list(sandbox.build()) == ["Lib", "util"]
    sandbox.stax("vendor", "vendor")
    shutil.rmtree(folder)
    assert list(sandbox.build("--layout", "vendor", env={"STAX_CACHE_DIR": sandbox.root / "new"})) == ["Lib", "util"]


def test_stax_yml_serves_wherever_stax_yaml_does(sandbox, registry):
    checkout = git_package(sandbox, {"stax.yml": "version: 3.0.0\n"})
    sandbox.write({"stax.yml": f"workspace: [libs/*]\nregistry: {registry.prefix}\n",
                   "libs/base/stax.yml": "version: 1.0.0\n", "libs/base/src/file": "",
                   "libs/util/stax.yml": "version: 2.0.0\npackages: [../base]\n"})
    sandbox.stax("init", code=1).says("stax.yml")
    sandbox.stax("build", cwd="libs/base/src")
    sandbox.write({"libs/base/stax.yml": f"version: 1.0.0\npackages: [{{git: 'file://{checkout}', rev: v1}}]\n"})
    assert sandbox.build(cwd="libs/base/src")["Lib"]["version"] == "3.0.0"
    sandbox.stax("push", "--workspace")

    app = sandbox.write({"stax.yml": "packages:\n"}, sandbox.root / "app")
    sandbox.stax("add", registry.ref("util:2.0.0"), cwd=app)
    assert list(sandbox.build(cwd=app)) == ["Lib", "base", "util"]
    assert not list(sandbox.root.rglob("stax.yaml"))

    sandbox.manifest(under=app)
    sandbox.stax("build", cwd=app, code=1).says(app, "both stax.yaml and stax.yml")


@pytest.mark.parametrize("text, position, cause", [
    ("packages:\nname: a\npackages:\n", "3:1", "duplicate key 'packages', first seen on line 1"),
    ("packages:\n  - {path: ./a, path: ./b}\n", "2:17", "duplicate key 'path'"),
    ("packages:\n\t- ./a\n", "2:1", "a tab indents"),
    ("packages:\n\xa0\xa0- ./a\n", "2:1", "no-break space"),
    ("name:\xa0a\npackages:\n", "1:1", "no-break space"),
    ("```yaml\npackages:\n```\n", "1:1", "Markdown"),
    ("name: a\n\ufeffpackages:\n", "2:1", "byte-order mark"),
    ("name: a\n---\npackages:\n", "3:1", "second YAML document"),
    ("  name: a\npackages:\n", "2:1", "line it up"),
    ("{name: a},\n", "1:10", "does not belong here"),
    ("packages:\n  - registry.test/Acme/lib:1\n", "2:5", "write registry.test/acme/lib:1"),
    ("registry: registry.test/Acme\n", "1:11", "write registry.test/acme"),
    ("packages:\n  - https://intranet/acme/lib:1\n", "2:5", "intranet:443"),
    ("registry: oci://intranet\n", "1:11", "intranet:443"),
    ("packages:\n  - lib: 1.2\n", "2:5", "write lib:1.2"),
    ("packages:\n  - C:\\libs\\x\n", "2:5", "backslash"),
    ('packages:\n  - ".\\libs\\x"\n', "2:9", "single quotes"),
    ('packages:\n  - "..\\base"\n', "2:5", "single quotes"),
    ('description: "open\npackages: [./a]\n', "1:14", "never closed"),
    ("description: &a 'it''s\npackages: [./a]\n", "1:14", "never closed"),
    ("targets:\n  a:\n    defines:\n      - A=1\n       - B=2\n", "5:8", "line up the dashes"),
    ("overrides:\n  registry.test/a: >=1.2\n", "2:21", "in quotes"),
    ("overrides:\n  registry.test/a: >1\n", "2:20", "in quotes"),
    ("description: café\n".encode("cp1252"), "1:14", "not UTF-8"),
    ("name: a\n# note".encode("utf-16") + b"\npackages: [./a]\n", "2:1", "encoding"),
])
def test_an_ambiguous_manifest(sandbox, text, position, cause):
    sandbox.write({"stax.yaml": text})
    sandbox.stax("build", "--offline", code=1).says(f"stax.yaml:{position}:", cause)


@pytest.mark.parametrize("text, position, cause", [
    ("registries:\n  a.test:\n  a.test:\n", "3:3", "duplicate key"),
    ("registries:\n  a.test:\n  https://A.test:\n", "3:3", "has an entry already"),
    ("registries:\n\ta.test:\n", "2:1", "a tab indents"),
    ("registries:\n---\nnetwork:\n", "3:1", "second YAML document"),
    ("registries:\n  a.test: {mirrors: [b.test/Cache]}\n", "2:22", "write b.test/cache"),
    ("registries:\n  http://a.test:\n", "2:3", "plainHttp"),
])
def test_an_ambiguous_config(sandbox, server, text, position, cause):
    config_file(sandbox, text)
    sandbox.manifest([f"{server.host}/lib:1"])
    sandbox.stax("build", code=1).says(f"config.yaml:{position}:", cause)


@pytest.mark.parametrize("damage, facts", [
    (lambda text: text.replace('    "./a"', '    "./a": {"absent": true},\n    "./a"'),
     ["stax.lock:5: duplicate key './a', first seen on line 4"]),
    (lambda text: text + text, ["stax.lock", "line 11"]),
    (lambda text: text + "\0" + text, ["stax.lock:11:1", "not text"]),
])
def test_an_ambiguous_lock_stays_until_it_is_refreshed(sandbox, damage, facts):
    sandbox.write({"stax.yaml": "packages: [./a]", "a/file": ""})
    sandbox.stax("build")
    whole = sandbox.read("stax.lock")
    sandbox.write({"stax.lock": damage(whole)})

    sandbox.stax("build", code=1).says(*facts, "--refresh-lock")
    assert sandbox.read("stax.lock") == damage(whole)
    sandbox.stax("build", "--refresh-lock")
    assert sandbox.read("stax.lock") == whole
