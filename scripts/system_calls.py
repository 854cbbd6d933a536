"""Fails if a file of src/ or tool/ is tied to one operating system, unless it lies in a folder posix/ or windows/.

    system_calls.py FILE...
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
# The two headers that choose a side.
CHOOSERS = {CHECKOUT / "src/base/fs.h", CHECKOUT / "src/base/host.h"}
LIBRARIES = r"(archive|archive_entry|zlib|zstd)\.h|(curl|fmt|isa-l|openssl|stax|yaml-cpp)/"
RULES = {
    "a header of the system": rf'^#include (<(?!{LIBRARIES}).*\.h>|<csignal>|".*\b(posix|windows)/)',
    "a test for the system": r"^#\s*(el)?if.*\b(_WIN32|_MSC_VER|__APPLE__|__MINGW\w+|__linux__|__unix__)\b",
    "a path type other than stax::fs": r"^#include <(filesystem|fstream)>|^[^/]*std::filesystem",
}


def findings_in(file: Path) -> Iterator[str]:
    # A raw string may hold the source of a probe.
    text = re.sub(r'R"(\w*)\(.*?\)\1"', lambda raw: "\n" * raw[0].count("\n"), file.read_text(), flags=re.DOTALL)
    for number, line in enumerate(text.splitlines(), 1):
        yield from (f"{file}:{number}: {what} belongs in posix/ or windows/"
                    for what, pattern in RULES.items() if re.search(pattern, line))


def must_be_portable(file: Path) -> bool:
    is_of_stax = any(file.is_relative_to(CHECKOUT / top) for top in ("src", "tool"))
    return is_of_stax and file.parent.name not in ("posix", "windows") and file not in CHOOSERS


def main(files: list[Path]) -> int:
    findings = [finding for file in filter(must_be_portable, files) for finding in findings_in(file)]
    for finding in findings:
        print(finding)
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main([Path(name).resolve() for name in sys.argv[1:]]))
