"""Fails if a file under src/ includes a module that src/CMakeLists.txt declares after its own.

    module_order.py FILE...
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCES = Path(__file__).resolve().parents[1] / "src"
MODULES = re.findall(r"^add_subdirectory\((\w+)\)", (SOURCES / "CMakeLists.txt").read_text(), re.MULTILINE)


def wrong_includes(file: Path) -> Iterator[str]:
    module = file.relative_to(SOURCES).parts[0]
    allowed = MODULES[:MODULES.index(module) + 1]
    for number, line in enumerate(file.read_text().splitlines(), 1):
        if (include := re.match(r'#include "([^/"]+)/', line)) and include[1] not in allowed:
            yield f"{file}:{number}: {module} may not use {include[1]}"


def main(files: list[Path]) -> int:
    findings = [finding for file in files if file.is_relative_to(SOURCES) for finding in wrong_includes(file)]
    for finding in findings:
        print(finding)
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main([Path(name).resolve() for name in sys.argv[1:]]))
