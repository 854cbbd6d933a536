"""Packages that zig links for macOS. Nothing here can run them, so llvm-otool reads them, and the tests do as dyld."""

import hashlib
import re
import shutil
import struct
from pathlib import Path

import pytest

from harness.cmake import function_files, printing
from harness.compiling import compiled_in, installing
from harness.cross import LLVM, find_zig, zig_toolchain

pytestmark = [pytest.mark.skipif(not find_zig() or not (LLVM / "llvm-otool").exists(), reason="needs zig and LLVM"),
              pytest.mark.uninstrumented]


def load_commands(sandbox, file, kind):
    listing = sandbox.run(LLVM / "llvm-otool", "-l", file).stdout
    return re.findall(rf"cmd LC_{kind}\n.*\n +(?:name|path|dataoff) (.*?)(?: \(offset \d+\))?\n", listing)


def loaded_by(sandbox, file, inherited=()):
    """The libraries that dyld would load, but for the system's."""
    run_path = [Path(folder.replace("@loader_path", str(file.parent)))
                for folder in load_commands(sandbox, file, "RPATH")]
    assert len(run_path) == len(set(run_path))
    found = set()
    for name in load_commands(sandbox, file, "LOAD_DYLIB"):
        if name.startswith("/usr/lib/"):
            continue
        assert name.startswith("@rpath/")
        places = [folder / name.removeprefix("@rpath/") for folder in [*run_path, *inherited]]
        library = next(place for place in places if place.exists())
        found |= {library.resolve()} | loaded_by(sandbox, library, [*run_path, *inherited])
    return found


def is_signed_right(sandbox, file):
    content = file.read_bytes()
    directory = content.index(b"\xfa\xde\x0c\x02", int(load_commands(sandbox, file, "CODE_SIGNATURE")[0]))
    start, _, _, _, size, _, _, _, page_bits = struct.unpack_from(">5I4B", content, directory + 16)
    hashes = b"".join(hashlib.sha256(content[at:min(at + (1 << page_bits), size)]).digest()
                      for at in range(0, size, 1 << page_bits))
    return content[directory + start:].startswith(hashes)


@pytest.fixture
def toolchain(sandbox, cached):
    """`base` names itself by its install prefix, as Autotools has it, and `top` and its program load it."""
    flag = zig_toolchain(sandbox)
    makefile = ("libbase.1.dylib:\n\t$(CC) -Iinclude -dynamiclib base.c $(LDFLAGS) -o $@ "
                "-install_name $(PREFIX)/lib/$@\n"
                "PREFIX = /proc/self/fd/9\ninstall:\n\tmkdir -p $(DESTDIR)$(PREFIX)/lib\n"
                "\tcp -r include $(DESTDIR)$(PREFIX)\n\tcp libbase.1.dylib $(DESTDIR)$(PREFIX)/lib\n"
                "\tln -s libbase.1.dylib $(DESTDIR)$(PREFIX)/lib/libbase.dylib\n")
    top = cached.library("top", "base() + 1", "target_link_libraries(top PRIVATE base::base)", installing("top"),
                         "set_target_properties(top PROPERTIES VERSION 2.1 SOVERSION 2)",
                         "add_executable(tool tool.c)", "target_link_libraries(tool top)", "install(TARGETS tool)",
                         headers="base.h", files={"tool.c": printing("top.h", "top()")})
    cached.declare([cached.publish("base", function_files("base", 1) | {"Makefile": makefile}),
                    {"ref": top, "linkage": "shared"}], buildCache=cached.registry.ref("builds"))
    cached.cmake.project(cached.cmake.program(printing("top.h", "top()"), "top::top"), "install(TARGETS app)",
                         "stax_install(TARGETS app)")
    return flag


def test_entries_move_to_another_store_and_programs_ship(cached, sandbox, toolchain):
    assert compiled_in(cached.configure(toolchain, "-DSTAX_BUILD_CACHE_PUSH=ON")) == ["base", "top"]
    cached.use_new_store()
    assert compiled_in(cached.configure(toolchain)) == []
    base, top, tool = (next(sandbox.store.glob(f"v1/packages/*/{name}"))
                       for name in ("lib/libbase.1.dylib", "lib/libtop.2.1.dylib", "bin/tool"))
    assert load_commands(sandbox, base, "ID_DYLIB") == ["@rpath/libbase.1.dylib"]
    assert loaded_by(sandbox, tool) == {base, top}
    for file in (base, top, tool):
        assert all(folder.startswith("@loader_path") for folder in load_commands(sandbox, file, "RPATH"))
        assert is_signed_right(sandbox, file)

    cached.cmake.build()
    assert loaded_by(sandbox, cached.cmake.folder / "app") == {base, top}
    cached.cmake("--install", cached.cmake.folder, "--prefix", sandbox.root / "dist")
    moved = Path(shutil.move(sandbox.root / "dist", sandbox.root / "moved"))
    assert loaded_by(sandbox, moved / "bin/app") == {moved / "lib/app/libtop.2.dylib",
                                                     moved / "lib/app/libbase.1.dylib"}
