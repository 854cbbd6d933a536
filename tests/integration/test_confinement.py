"""No package reaches outside its folder: not while it is unpacked, and not through a link in any later step."""

import io
import stat
import tarfile
import zipfile

import pytest

from harness import Blob, hard_link, image, layer, oci, snapshot, symlink, tar
from harness.cmake import expect
from harness.faults import leftovers
from harness.git import Repository
from harness.oci import Member

pytestmark = pytest.mark.sanitized

FATAL = "message(FATAL_ERROR followed)\n"


@pytest.fixture
def outside(sandbox):
    """A folder that every test aims at. Any change to it, even of a mode or a link count, fails the test."""
    folder = sandbox.write({"victim": "untouched\n", "victim.c": "#error followed\n", "libvictim.a": "",
                            "victimConfig.cmake": FATAL, "stax.yaml": "secret: 1\n"}, sandbox.root / "outside")

    def state():
        return snapshot(folder), {path: path.stat().st_ctime_ns for path in [folder, *folder.iterdir()]}

    before = state()
    yield folder
    assert state() == before


@pytest.fixture
def declare(sandbox, registry):
    def declare_layers(*layers, **keys):
        registry.put("lib:1", image(*(each if isinstance(each, Blob) else layer(each) for each in layers)))
        sandbox.manifest([{"ref": registry.ref("lib:1"), **keys}])

    return declare_layers


def refused(sandbox, *flags):
    result = sandbox.stax("build", *flags, code=5)
    assert not leftovers(sandbox) and not (sandbox.project / ".stax").exists()
    return result


def upwards(outside):
    """The way there from a staging folder, and from a package's folder."""
    return "../" * 6 + outside.name


# What an entry can try to do in a folder.
ATTEMPTS = {
    "create": lambda folder: {f"{folder}/new": "x"},
    "change": lambda folder: {f"{folder}/victim": "x"},
    "make-a-folder": lambda folder: {f"{folder}/new/": ""},
    "make-a-link": lambda folder: {f"{folder}/new": symlink("x")},
    "link-to": lambda folder: {"alias": hard_link(f"{folder}/victim")},
    "link-from": lambda folder: {"file": "x", f"{folder}/new": hard_link("file")},
    "delete": lambda folder: {f"{folder}/.wh.victim": ""},
    "delete-all": lambda folder: {f"{folder}/.wh..wh..opq": ""},
}


@pytest.mark.parametrize("attempt", ATTEMPTS.values(), ids=ATTEMPTS)
def test_no_entry_acts_outside(sandbox, declare, outside, attempt):
    doors = [{"door": symlink(outside)},
             {"door": symlink(upwards(outside))},
             {"a/b/top": symlink("../.."), "door": symlink(f"a/b/top/{upwards(outside)}")},
             {"link": symlink(outside), "door": hard_link("link")}]
    images = [[attempt(folder)] for folder in (upwards(outside), f"/{upwards(outside)}", f"a/../{upwards(outside)}")]
    for door in doors:
        images += [[{"lower": ""}, door | attempt("door")], [door, {"between": ""}, attempt("door")]]
    for layers in images:
        declare(*layers)
        # Whiteouts below what their own layer has replaced with a link are ordinary, and have nothing left to hide.
        if len(layers) == 2 and any(".wh." in name for name in layers[1]):
            sandbox.stax("build", "--refresh-lock", "--out", sandbox.root / "out")
            (sandbox.project / "stax.lock").unlink()
        else:
            refused(sandbox).says("unsafe archive")
    assert not list(sandbox.store.parent.rglob("new"))


@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_a_leading_slash_is_the_root_of_the_package(sandbox, declare, outside, attempt):
    inside = str(outside).lstrip("/")
    trees = []
    for folder in (inside, outside, f"/{outside}"):
        declare({f"{inside}/victim": "own"}, ATTEMPTS[attempt](folder))
        sandbox.stax("build", "--refresh-lock")
        trees.append(snapshot(sandbox.installed("lib")))
    assert trees[0] == trees[1] == trees[2] and inside in trees[0]


def test_a_hard_link_from_the_root_finds_no_file_of_the_machine(sandbox, declare, outside):
    declare(ATTEMPTS["link-to"](outside))
    refused(sandbox).says("unsafe archive")


def zip_of(entries):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, value in entries.items():
            info = zipfile.ZipInfo(name)
            info.external_attr = (stat.S_IFLNK if isinstance(value, Member) else stat.S_IFREG | 0o6777) << 16
            archive.writestr(info, value.target if isinstance(value, Member) else value)
    return buffer.getvalue()


def test_nor_does_any_other_kind_of_layer(sandbox, declare, outside):
    for name in (f"{outside}/victim", f"{upwards(outside)}/victim", "door/victim", "/door/victim"):
        for upper in (Blob("text/plain", b"x", {oci.TITLE: name}),
                      Blob("application/zip", zip_of({name: "x"}), {oci.TITLE: "a.zip"}),
                      Blob(oci.TAR, tar({name: "x"}), {oci.TITLE: "a.tar"}),
                      Blob(oci.TAR, tar({name: "x"}), {oci.TITLE: "a", "io.deis.oras.content.unpack": "true"})):
            declare(Blob("application/zip", zip_of({"door": symlink(outside)}), {oci.TITLE: "b.zip"}), upper,
                    extract=True)
            if name == f"{outside}/victim":
                sandbox.stax("build", "--out", sandbox.root / "out")
                assert (sandbox.root / "out/packages/lib" / name.lstrip("/")).read_text() == "x"
                (sandbox.project / "stax.lock").unlink()
            else:
                refused(sandbox).says("unsafe archive", name)


def test_a_link_is_replaced_or_hidden_and_not_what_it_points_to(sandbox, declare, outside):
    links = {name: symlink(outside) for name in ("folder", "hidden", "opaque/link", "replaced/link")}
    declare(links | {"file": symlink(outside / "victim")},
            {"file": "x", "folder/": "", "folder/victim": "x", ".wh.hidden": "", "opaque/.wh..wh..opq": "",
             "replaced": "x"})
    sandbox.stax("build")
    assert snapshot(sandbox.installed("lib")) == {"file": b"x", "folder": None, "folder/victim": b"x", "opaque": None,
                                                  "replaced": b"x"}


@pytest.mark.parametrize("flags", [[], ["--copy"]])
def test_devices_and_special_bits_are_dropped(sandbox, declare, flags):
    declare({"char": Member(tarfile.CHRTYPE), "block": Member(tarfile.BLKTYPE), "pipe": Member(tarfile.FIFOTYPE),
             "folder": Member(tarfile.DIRTYPE, 0o7777), "tool": Member(mode=0o7777)},
            Blob("application/zip", zip_of({"zipped": "x"}), {oci.TITLE: "a.zip"}), extract=True)
    sandbox.stax("build", *flags)
    modes = {path.name: path.lstat().st_mode & 0o7122 for path in sandbox.installed("lib").iterdir()}
    assert modes == {"folder": 0o100, "tool": 0o100, "zipped": 0o100}


@pytest.fixture
def links(outside):
    """What a real SDK may hold, and a file."""
    return {"absolute": str(outside), "relative": upwards(outside), "sub/file": str(outside / "victim"),
            "dangling": "/no/such/place", "loop": "loop", "endless": "/dev/zero"}


@pytest.fixture(params=["registry", "git"])
def sdk(request, sandbox, registry, links):
    """The entry of a package that holds `links`, and a file named `own`."""
    if request.param == "registry":
        registry.put("lib:1", image(layer({"own": "one\n"} | {name: symlink(to) for name, to in links.items()})))
        return {"ref": registry.ref("lib:1")}
    repository = Repository(sandbox, "lib")
    (repository.folder / "sub").mkdir()
    for name, target in links.items():
        (repository.folder / name).symlink_to(target)
    repository.commit({"own": "one\n"})
    return repository.entry(rev="main")


def changing(path, old="untouched"):
    return f"--- a/{path}\n+++ b/{path}\n@@ -1 +1 @@\n-{old}\n+two\n"


def linking(path, target):
    return (f"diff --git a/{path} b/{path}\nnew file mode 120000\n--- /dev/null\n+++ b/{path}\n"
            f"@@ -0,0 +1 @@\n+{target}\n\\ No newline at end of file\n")


def deleting(path, old):
    return (f"diff --git a/{path} b/{path}\ndeleted file mode 100644\n--- a/{path}\n+++ /dev/null\n"
            f"@@ -1 +0,0 @@\n-{old}\n")


def with_patches(sandbox, entry, *patches):
    files = {f"{number}.patch": patch for number, patch in enumerate(patches)}
    sandbox.write(files)
    sandbox.manifest([entry | {"patches": list(files)}])


def test_links_stay_links_from_the_fetch_to_the_clean_up(sandbox, registry, sdk, links):
    expected = links | {"own": b"two\n", "sub": None}
    with_patches(sandbox, sdk, changing("own", "one"))
    for flags in ([], ["--copy"], ["--no-cache"], ["--copy"]):
        sandbox.stax("build", *flags)
        assert snapshot(sandbox.installed("lib")) == expected
    for command in ("check", "cache verify", "cache list", "vendor layout"):
        sandbox.stax(*command.split())

    sandbox.push(registry.ref("again:1"), sandbox.installed("lib"))
    sandbox.stax("cache", "clean", "lib")
    sandbox.stax("build", "--layout", "layout")
    assert snapshot(sandbox.installed("lib")) == expected

    sandbox.manifest([registry.ref("again:1")])
    sandbox.stax("build", "--copy")
    assert snapshot(sandbox.installed("again")) == expected
    sandbox.manifest()
    for command in ("prune", "build", "cache gc"):
        sandbox.stax(*command.split())
    assert list(sandbox.store.glob("v1/packages/*")) == []


def test_no_patch_acts_through_a_link(sandbox, sdk, outside):
    for patches in ([changing("absolute/victim")], [changing("relative/victim")], [changing("sub/file")],
                    [deleting("absolute/victim", "untouched")],
                    [changing(f"{upwards(outside)}/victim")], [changing(outside / "victim")],
                    [linking("made", outside), changing("made/victim")],
                    [linking("made", outside) + changing("made/victim")]):
        with_patches(sandbox, sdk, *patches)
        refused(sandbox).says("does not apply")

    # Read without stripping b/, this one fits. It must not make its link outside.
    with_patches(sandbox, sdk, linking("absolute/new", "x"))
    assert sandbox.stax("build", code=None).code in (0, 5)


@pytest.mark.parametrize("subdir", ["absolute", "relative", "absolute/.", "loop"])
def test_a_subdir_is_a_folder_of_the_package(sandbox, sdk, subdir):
    sandbox.manifest([sdk | {"subdir": subdir}])
    refused(sandbox, "--copy").says("no folder")


@pytest.mark.parametrize("then, fact", [([], "no folder 'sub'"), ([changing("victim")], "does not apply")])
def test_a_patch_cannot_make_the_subdir_a_link(sandbox, registry, outside, then, fact):
    registry.put("lib:1", image(layer({"sub/own": "one\n"})))
    swap = deleting("sub/own", "one") + linking("sub", outside)
    with_patches(sandbox, {"ref": registry.ref("lib:1"), "subdir": "sub"}, swap, *then)
    refused(sandbox, "--copy").says(fact)


@pytest.mark.parametrize("name", ["..", "door"])
def test_a_commit_made_by_hand_cannot_write_outside(sandbox, outside, name):
    repository = Repository(sandbox, "lib")
    repository.commit_tree(repository.tree(("door", repository.blob(str(outside), "120000")),
                                           (name, repository.tree(("victim", repository.blob("x"))))))
    sandbox.manifest([repository.entry(rev="main")])
    refused(sandbox).says("unsafe")


@pytest.mark.parametrize("link, entry", [("stax.yaml", None), ("stax.yml", None),
                                         ("fix.patch", {"path": "./part", "patches": ["fix.patch"]})])
def test_what_a_commit_declares_is_read_from_the_commit(sandbox, outside, link, entry):
    repository = Repository(sandbox, "lib")
    (repository.folder / link).symlink_to(outside / "stax.yaml")
    repository.commit({"part/file": ""}, packages=[entry] if entry else [])
    sandbox.manifest([repository.entry(rev="main")])
    assert "secret" not in sandbox.stax("build", code=1).says("not in the checkout").stderr


def test_a_patch_outside_the_commit_is_not_even_read(sandbox):
    repository = Repository(sandbox, "lib")
    (repository.folder / "fix.patch").symlink_to(sandbox.write({"large": bytes(5 << 20)}, sandbox.root) / "large")
    repository.commit({"part/file": ""}, packages=[{"path": "./part", "patches": ["fix.patch"]}])
    sandbox.manifest([repository.entry(rev="main")])
    sandbox.stax("build", code=1).says("not in the checkout")


def test_conventions_do_not_see_through_links(sandbox, registry, cmake, outside):
    secret = sandbox.write({"secret.cmake": 'set(a "/secret/path")'}, sandbox.root / "secret")
    packages = {
        "folders": {name: symlink(outside) for name in ("include", "lib", "share/cmake", "cmake", "usr")},
        "files": {"CMakeLists.txt": symlink(outside / "victimConfig.cmake"),
                  "lib/libvictim.a": symlink(outside / "libvictim.a"),
                  "lib/cmake/victimConfig.cmake": symlink(outside / "victimConfig.cmake")},
        "config": {"cmake/configConfig.cmake": "add_library(config::config INTERFACE IMPORTED)",
                   "cmake/other.cmake": symlink(secret / "secret.cmake"), "cmake/folder.cmake/": ""},
    }
    for name, entries in packages.items():
        registry.put(f"{name}:1", image(layer(entries)))
    sandbox.manifest([registry.ref(f"{name}:1") for name in packages])
    cmake.project("get_target_property(includes folders::folders INTERFACE_INCLUDE_DIRECTORIES)",
                  expect("NOT includes"), expect("NOT TARGET files::victim"), languages="NONE")
    assert "/secret/path" not in cmake.configure().stderr


@pytest.mark.parametrize("target", [{"sources": ["*/*.c"]}, {"sources": ["door/**"]}, {"sources": ["linked.c"]},
                                    {"includes": ["door"]}, {"library": "door/libvictim.a"}], ids=str)
def test_nor_do_descriptions(declare, cmake, outside, target):
    declare({"door": symlink(outside), "linked.c": symlink(outside / "victim.c")}, targets={"lib": target})
    cmake.project(languages="NONE")
    cmake.refusal().says("exit 5", "not among its files")


def test_links_within_the_package_and_those_of_a_local_one_are_followed(sandbox, registry, cmake, outside):
    registry.put("lib:1", image(layer({"shared/lib.h": "", "part/include": symlink("../shared")})))
    (sandbox.write({}, "local") / "include").symlink_to(outside)
    sandbox.manifest([{"ref": registry.ref("lib:1"), "subdir": "part"}, "./local"])
    cmake.project(*(f"get_target_property(includes {name}::{name} INTERFACE_INCLUDE_DIRECTORIES)\n"
                    + expect('includes MATCHES "/include"') for name in ("lib", "local")), languages="NONE")
    cmake.configure()
