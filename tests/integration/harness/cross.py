"""Toolchains for Windows and macOS, and Wine to run what the former make."""

import fcntl
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from .paths import TEST_TOOLS
from .sandbox import HANG_SECONDS, Executable, Result, Sandbox

MINGW = "x86_64-w64-mingw32"
LLVM = Path("/usr/lib/llvm-19/bin")
WINE_HEADERS = Path("/usr/include/wine/wine")
WINE_LIBRARIES = Path("/usr/lib/x86_64-linux-gnu/wine/x86_64-windows")


def can_build_for_windows() -> bool:
    tools = (f"{MINGW}-g++", "wine", f"{LLVM}/clang-cl", f"{LLVM}/lld-link", f"{LLVM}/llvm-lib")
    return WINE_HEADERS.is_dir() and any(TEST_TOOLS.glob("meson-*/bin")) and all(map(shutil.which, tools))


def find_zig() -> Path | None:
    return max(TEST_TOOLS.glob("zig-*/bin/zig"), default=None)


def use_newest_meson(sandbox: Sandbox) -> None:
    """That of Debian 12 takes clang-cl 19 for GCC. The other programs of conda's folder would hide the machine's."""
    folder = sandbox.write({}, sandbox.root / "newest-meson")
    (folder / "meson").symlink_to(max(TEST_TOOLS.glob("meson-*/bin/meson")))
    sandbox.env["PATH"] = f"{folder}:{sandbox.env['PATH']}"


def toolchain_flag(sandbox: Sandbox, name: str, code: str) -> str:
    return f"-DCMAKE_TOOLCHAIN_FILE={sandbox.write({name: code}, sandbox.root) / name}"


def mingw_toolchain(sandbox: Sandbox) -> str:
    """The flag for a toolchain file."""
    return toolchain_flag(sandbox, "mingw.cmake", f"""
        set(CMAKE_SYSTEM_NAME Windows)
        set(CMAKE_SYSTEM_PROCESSOR AMD64)
        set(CMAKE_C_COMPILER {MINGW}-gcc)
        set(CMAKE_CXX_COMPILER {MINGW}-g++)
        set(CMAKE_FIND_ROOT_PATH /usr/{MINGW})
        foreach(kind PACKAGE LIBRARY INCLUDE)
          set(CMAKE_FIND_ROOT_PATH_MODE_${{kind}} ONLY)
        endforeach()
        """)


def clang_cl_toolchain(sandbox: Sandbox) -> str:
    """The same, with INCLUDE and LIB as in Visual Studio's prompt. Wine's files stand in for the Windows SDK.

    They have no C++ library, and one C runtime, which goes by all four names here.
    """
    libraries = sandbox.write({}, sandbox.root / "sdk")
    names = {name: name for name in ("kernel32", "user32", "gdi32", "winspool", "shell32", "ole32", "oleaut32", "uuid",
                                     "comdlg32", "advapi32", "ws2_32", "bcrypt")}
    names |= dict.fromkeys(("msvcrt", "msvcrtd", "libcmt", "libcmtd"), "ucrtbase") | {"oldnames": "winecrt0"}
    for name, of_wine in names.items():
        (libraries / f"{name}.lib").symlink_to(WINE_LIBRARIES / f"lib{of_wine}.a")
    sandbox.env |= {"INCLUDE": f"{WINE_HEADERS}/msvcrt;{WINE_HEADERS}/windows", "LIB": str(libraries)}
    return toolchain_flag(sandbox, "clang-cl.cmake", f"""
        set(CMAKE_SYSTEM_NAME Windows)
        set(CMAKE_SYSTEM_PROCESSOR AMD64)
        set(CMAKE_LINKER {LLVM}/lld-link CACHE FILEPATH "")
        set(CMAKE_AR {LLVM}/llvm-lib CACHE FILEPATH "")
        set(CMAKE_RC_COMPILER {LLVM}/llvm-rc)
        foreach(language C CXX)
          set(CMAKE_${{language}}_COMPILER {LLVM}/clang-cl)
          set(CMAKE_${{language}}_FLAGS_INIT "/GS- -D_UCRT")
        endforeach()
        set(CMAKE_EXE_LINKER_FLAGS_INIT /manifest:no)
        set(CMAKE_SHARED_LINKER_FLAGS_INIT "/manifest:no /entry:DllMainCRTStartup")
        """)


def zig_toolchain(sandbox: Sandbox) -> str:
    """The same for macOS on arm64."""
    zig = f"ZIG_GLOBAL_CACHE_DIR={TEST_TOOLS}/zig-cache ZIG_LOCAL_CACHE_DIR={TEST_TOOLS}/zig-cache exec {find_zig()}"
    # CMake uses run paths only if sw_vers tells of a macOS that has them.
    tools = sandbox.write({"cc": Executable(f'#!/bin/sh\n{zig} cc -target aarch64-macos "$@"\n'),
                           "sw_vers": Executable("#!/bin/sh\necho 14.0\n")}, sandbox.root / "zig")
    sandbox.env["PATH"] += f":{tools}"
    for name in ("install_name_tool", "otool"):
        (tools / name).symlink_to(LLVM / f"llvm-{name.replace('_', '-')}")
    return toolchain_flag(sandbox, "zig.cmake", f"""
        set(CMAKE_SYSTEM_NAME Darwin)
        set(CMAKE_SYSTEM_PROCESSOR arm64)
        set(CMAKE_SYSTEM_VERSION 23.0.0)
        set(CMAKE_C_COMPILER {tools}/cc)
        set(CMAKE_AR {LLVM}/llvm-ar CACHE FILEPATH "")
        set(CMAKE_RANLIB {LLVM}/llvm-ranlib CACHE FILEPATH "")
        """)


def wine(program: Path, *arguments: object, code: int | None = 0) -> Result:
    """Runs a program that finds no DLL but those beside it and Windows' own.

    All runs share one C: drive, which takes long to make, and one server, which ends by itself when it is idle.
    """
    prefix = TEST_TOOLS / "wine"
    prefix.mkdir(parents=True, exist_ok=True)
    env = {"PATH": os.environ["PATH"], "HOME": str(prefix), "WINEPREFIX": str(prefix), "WINEDEBUG": "-all,err+module",
           "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe="}

    def run(*command: object) -> Result:
        # The server would hold a pipe open.
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            status = subprocess.run(list(map(str, command)), env=env, cwd=prefix, stdin=subprocess.DEVNULL,
                                    stdout=output, stderr=errors, timeout=HANG_SECONDS, check=False).returncode
            output.seek(0)
            errors.seek(0)
            return Result(status, output.read(), errors.read())

    with (prefix / "stax.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        run("wineserver", "--persistent=30")
        if not (prefix / "stax.ready").exists():
            run("wine", "wineboot", "--init")
            (prefix / "stax.ready").touch()
        result = run("wine", program, *arguments)
    assert code in (None, result.code), f"error: {program} exited {result.code}\n{result.stdout}{result.stderr}"
    return result
