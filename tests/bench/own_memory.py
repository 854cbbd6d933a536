"""Watches the memory of stax while it compiles. GNU time cannot, since it would count the compilers too."""

import os
import re
import threading
from contextlib import suppress
from pathlib import Path

from harness import stax_executable

SECONDS_BETWEEN_LOOKS = 0.25  # Seldom enough to leave a timed build alone.


class MemoryWatch:
    """Looks at this process's descendants during each `with` block. A stax below another one is a launcher."""

    def __init__(self) -> None:
        self.own_bytes = 0  # The kernel's own high-water mark, so no peak between two looks is lost.
        self.launchers_bytes = 0  # Their proportional shares, since they all map the same code.
        self.most_launchers = 0
        self._executable = stax_executable()
        self._done = threading.Event()

    def __enter__(self) -> None:
        self._done.clear()
        self._thread = threading.Thread(target=self._watch)
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def _watch(self) -> None:
        while not self._done.wait(SECONDS_BETWEEN_LOOKS):
            launchers = self._look(Path(f"/proc/{os.getpid()}"), None)
            self.launchers_bytes = max(self.launchers_bytes, sum(launchers))
            self.most_launchers = max(self.most_launchers, len(launchers))

    def _look(self, process: Path, stax_above: bytes | None) -> list[int]:
        """Returns the bytes of each launcher from this process down."""
        launchers = []
        with suppress(OSError):  # A process may end at any time.
            if (process / "exe").samefile(self._executable):
                command = (process / "cmdline").read_bytes()
                if stax_above is None:
                    self.own_bytes = max(self.own_bytes, _bytes(process / "status", "VmHWM"))
                elif command != stax_above:  # Otherwise it is a child that has yet to start its program.
                    launchers.append(_bytes(process / "smaps_rollup", "Pss"))
                stax_above = command
            for thread in (process / "task").iterdir():
                with suppress(OSError):
                    for child in (thread / "children").read_text().split():
                        launchers += self._look(Path("/proc", child), stax_above)
        return launchers


def _bytes(file: Path, field: str) -> int:
    found = re.search(rf"^{field}:\s+(\d+) kB", file.read_text(), re.MULTILINE)
    return int(found[1]) * 1024 if found else 0
