"""A locked fetch into an empty store at two sizes, the second ten times the first."""

import random
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench import Bench
from contenders import stax_build
from harness import Namespace, Sandbox, oci
from measure import Contender, measure, median_seconds
from report import Target, print_samples, print_section, print_targets
from trees import listing_of

FACTOR, BOUND, FAN_OUT = 10, 13, 10
PACKAGES, FILES = 100, 4_000
FILES_PER_PACKAGE, FILES_PER_FOLDER, FILE_BYTES = 5, 50, 1_000


def measure_scaling(bench: Bench, work: Path) -> None:
    registry = Namespace(bench.registry.server, "scaling")
    print_section("Ten times the size",
                  f"A locked fetch into an empty store, on loopback, with files of {FILE_BYTES:,} bytes. The packages "
                  f"form trees of {PACKAGES}, three levels deep, and have {FILES_PER_PACKAGE} files each.")
    targets = []
    for what, sizes in (("packages", _many_packages), ("files", _many_files)):
        small, large = sizes(registry, work / what)
        samples = measure([small, large], work / what, bench.fewer_runs)
        print_samples(samples, heading="Size")
        ratio = median_seconds(samples[large.name]) / median_seconds(samples[small.name])
        targets.append(Target(f"Time for ten times the {what} / the first", ratio, "at most", BOUND))
    print_targets(targets)


def _many_packages(registry: Namespace, work: Path) -> Iterator[Contender]:
    names = [f"package-{number}" for number in range(FACTOR * PACKAGES)]
    references = [registry.ref(f"{name}:1") for name in names]
    packages = {name: _files(name, FILES_PER_PACKAGE) for name in names}

    def publish(number: int) -> None:
        name, position = names[number], number % PACKAGES
        tree = references[number - position:][:PACKAGES]
        registry.put(f"{name}:1", oci.package(oci.layer(packages[name]), name=name,
                                              dependencies=tree[FAN_OUT * position + 1:][:FAN_OUT]))

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(publish, range(len(names))))
    for count in (PACKAGES, FACTOR * PACKAGES):
        expected = listing_of({name: packages[name] for name in names[:count]})
        yield stax_build(f"{count:,} packages", references[:count:PACKAGES], expected, registry,
                         locked_in=Sandbox(work / f"lock-{count}"))


def _many_files(registry: Namespace, work: Path) -> Iterator[Contender]:
    for count in (FILES, FACTOR * FILES):
        name = f"files-{count}"
        files = _files(name, count)
        registry.put(f"{name}:1", oci.package(oci.layer(files), name=name))
        yield stax_build(f"{count:,} files in one package", [registry.ref(f"{name}:1")], listing_of({name: files}),
                         registry, locked_in=Sandbox(work / f"lock-{count}"))


def _files(seed: str, count: int) -> dict[str, bytes]:
    """No two are alike, so nothing can be shared."""
    noise = random.Random(seed)
    return {f"include/{number // FILES_PER_FOLDER}/{number}.h": noise.randbytes(FILE_BYTES // 2).hex().encode()
            for number in range(count)}
