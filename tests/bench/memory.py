"""How much memory stax takes to move one large layer."""

import hashlib
import os
import shutil
from pathlib import Path

from harness import Namespace, Sandbox, stax_executable
from report import print_table

LAYER_BYTES = 2 * 10**9
LIMIT_BYTES = 100 * 10**6


def measure_memory(registry: Namespace, work: Path) -> None:
    """Fails unless the file comes back whole, and every command stays under the limit."""
    sandbox, reference = Sandbox(work), registry.ref("large:1")
    source = sandbox.write({}, "large") / "noise"
    expected = _write_noise(source)
    # gzip would spend a minute finding that noise does not shrink.
    peaks = {"push --zstd": _peak(sandbox, "push", reference, source.parent, "--zstd")}
    source.unlink()
    [layer] = registry.manifest("large:1")["layers"]
    sandbox.manifest([reference])
    peaks["build"] = _peak(sandbox, "build")
    with (sandbox.installed("large") / "noise").open("rb") as fetched:
        intact = hashlib.file_digest(fetched, "sha256").digest() == expected
    shutil.rmtree(sandbox.store)
    peaks["vendor"] = _peak(sandbox, "vendor", "vendor")
    shutil.rmtree(work)

    print(f"## One layer of {layer['size'] / 1e9:.2f} GB, on loopback\n")
    print_table([["Command", "Peak MB"], *([name, f"{peak / 1e6:.0f}"] for name, peak in peaks.items())])
    if not intact or layer["size"] < LAYER_BYTES:
        raise SystemExit("the layer is smaller than planned, or its file came back changed")
    if max(peaks.values()) >= LIMIT_BYTES:
        raise SystemExit(f"the limit is {LIMIT_BYTES // 10**6} MB")


def _write_noise(path: Path) -> bytes:
    """Repeats a block that is longer than the compressor's window, and returns the file's hash."""
    block, digest = os.urandom(LAYER_BYTES // 50), hashlib.sha256()
    with path.open("wb") as file:
        for _ in range(50):
            file.write(block)
            digest.update(block)
    return digest.digest()


def _peak(sandbox: Sandbox, *arguments: object) -> int:
    report = sandbox.root / "peak-kibibytes"
    sandbox.run("time", "--format=%M", f"--output={report}", stax_executable(), *arguments)
    return int(report.read_text()) * 1024
