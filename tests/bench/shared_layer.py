"""An upgrade to a version that keeps a layer of the one before."""

import os
from pathlib import Path

from bench import Bench
from harness import Namespace, Sandbox, oci
from report import Target, print_section, print_table, print_targets
from trees import listing_of, require_same

SHARED_BYTES, OWN_BYTES = 5_000_000, 100_000


def measure_shared_layer(bench: Bench, work: Path) -> None:
    registry, sandbox = Namespace(bench.registry.server, "layers"), Sandbox(work)
    common = {"shared": os.urandom(SHARED_BYTES)}
    shared = oci.layer(common)
    rows = [["Build", "Blob bytes downloaded", "Of the shared layer"]]
    for version, title in enumerate(["Version 1, into an empty store", "Then version 2"], start=1):
        own = {"own": os.urandom(OWN_BYTES)}
        registry.put(f"library:{version}", oci.package(shared, oci.layer(own), name="library"))
        sandbox.manifest([registry.ref(f"library:{version}")])
        with registry.recording() as requests:
            sandbox.stax("build")
        require_same(listing_of({"library": common | own}), sandbox.installed("library").parent)
        digests = [each.rpartition("/")[2] for each in requests if each.startswith("GET") and "/blobs/" in each]
        total = sum(registry.server.blob_file(digest).stat().st_size for digest in digests)
        of_shared = digests.count(shared.digest) * len(shared.content)
        rows.append([title, f"{total:,}", f"{of_shared:,}"])

    print_section("A new version that shares a layer",
                  f"Both versions have the same layer of {SHARED_BYTES / 1e6:g} MB, and one of their own of "
                  f"{OWN_BYTES / 1e6:g} MB.")
    print_table(rows)
    print_targets([Target("Bytes of the shared layer downloaded again", of_shared, "at most", 0)])
