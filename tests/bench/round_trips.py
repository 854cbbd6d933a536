"""How many times a cold fetch waits for the network, on graphs that are deep and graphs that are wide."""

import json
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from bench import Bench
from contenders import stax_build
from harness import Namespace, Sandbox, oci
from harness.signing import Key, fallback_tag, referrers
from measure import Contender, Trial, measure, median_seconds
from relay import Relay
from report import Target, print_section, print_table, print_targets
from trees import listing_of

ROUND_TRIP_SECONDS = 0.25  # Long beside the work that goes on during a wait, which would hide part of it.
CONTENT_BYTES = 100_000  # Too much to travel inside a manifest.
CHAIN, LEVELS, WIDTH, CLASHES = 20, 4, 16, 200

# Takes a name, the files, to which it may add, and the names of the dependencies.
Publish = Callable[[str, dict[str, bytes], Sequence[str]], None]


def measure_round_trips(bench: Bench, work: Path) -> None:
    registry = Namespace(bench.registry.server, "graphs")
    with Relay(registry.server.host) as relay:
        def ref(name: str) -> str:
            return f"{relay.host}/{registry.name}/{name}:1"

        def pushed(name: str, files: dict[str, bytes], needs: Sequence[str]) -> None:
            files["stax.yaml"] = json.dumps({"packages": [ref(each) for each in needs]}).encode()
            bench.publisher.publish(ref(name), files)

        def not_inlined(name: str, files: dict[str, bytes], needs: Sequence[str]) -> None:
            registry.put(f"{name}:1", oci.package(oci.layer(files), name=name, dependencies=list(map(ref, needs))))

        def graph(title: str, stem: str, publish: Publish, levels: int, width: int, locked: bool) -> Contender:
            roots, packages = _publish_graph(stem, publish, levels, width)
            return stax_build(title, [ref(name) for name in roots], listing_of(packages), registry,
                              Sandbox(work / f"lock-{stem}") if locked else None)

        key = Key(bench.publisher, "bench")

        def signed(name: str, files: dict[str, bytes], needs: Sequence[str]) -> None:
            """With nothing of the signature inlined, as cosign does it."""
            pushed(name, files, needs)
            digest = oci.sha256(registry.manifest_bytes(f"{name}:1"))
            registry.put(f"{name}:{fallback_tag(digest)}", referrers([key.bundle(digest)]))

        def verifying(contender: Contender) -> Contender:
            def prepare(sandbox: Sandbox) -> Trial:
                sandbox.configure(trust={relay.host: {"keys": [str(key.public)]}})
                return contender.prepare(sandbox)

            return replace(contender, prepare=prepare)

        def clashing(title: str) -> Contender:
            files = {"content": os.urandom(CONTENT_BYTES)}
            lib, base = (f"{relay.host}/{registry.name}/{name}" for name in ("lib", "base"))
            for reference in (f"{lib}:1.0.0", f"{base}:1.0.0", f"{base}:2.0.0"):
                bench.publisher.publish(reference, files)
            needs = {"stax.yaml": json.dumps({"packages": [f"{base}:^2"]}).encode()}
            for minor in range(1, CLASHES + 1):
                bench.publisher.publish(f"{lib}:1.{minor}.0", needs)
            return stax_build(title, [f"{lib}:^1", f"{base}:^1"], listing_of({"lib": files, "base": files}), registry,
                              None)

        chain, signed_chain, plain_chain, narrow, wide, clash = graphs = [
            graph(f"Locked, a chain of {CHAIN}", "chain", pushed, CHAIN, 1, locked=True),
            verifying(graph(f"Locked, a chain of {CHAIN} under `trust`", "signed", signed, CHAIN, 1, locked=True)),
            graph(f"Locked, a chain of {CHAIN} whose manifests inline no blob", "plain", not_inlined, CHAIN, 1,
                  locked=True),
            graph(f"Unlocked, a chain of {LEVELS}", "narrow", pushed, LEVELS, 1, locked=False),
            graph(f"Unlocked, {LEVELS} levels of {WIDTH}", "wide", pushed, LEVELS, WIDTH, locked=False),
            clashing(f"Unlocked, a package whose newest {CLASHES} versions clash"),
        ]
        pairs = [(_delayed(each, relay, 0), _delayed(each, relay, ROUND_TRIP_SECONDS)) for each in graphs]
        samples = measure([each for pair in pairs for each in pair], work, bench.fewer_runs)

    print_section("Round trips of a cold fetch",
                  f"The time that round trips of {1000 * ROUND_TRIP_SECONDS:.0f} ms add, divided by one of them. "
                  f"Opening a connection counts as one; there is no TLS. Runs: {bench.fewer_runs}.")
    rows, trips = [["Graph", "Median seconds without", "With", "Round trips", "Requests"]], {}
    for each, (near, far) in zip(graphs, pairs):
        without, delayed = median_seconds(samples[near.name]), median_seconds(samples[far.name])
        trips[each] = (delayed - without) / ROUND_TRIP_SECONDS
        rows.append([each.name, f"{without:.3f}", f"{delayed:.3f}", f"{trips[each]:.1f}",
                     str(max(sample.requests for sample in samples[far.name]))])
    print_table(rows)
    print_targets([
        *(Target(f"Round trips: {each.name.lower()}", round(trips[each]), "at most", 8)
          for each in (chain, plain_chain)),
        Target(f"Round trips: {clash.name.lower()}", round(trips[clash]), "at most", 25),
        Target("Round trips that verifying signatures adds", round(trips[signed_chain] - trips[chain]), "at most", 3),
        # A level that is fetched at once costs what a single package does, and the opening of more connections.
        Target(f"Round trips that a width of {WIDTH} adds to a level", (trips[wide] - trips[narrow]) / LEVELS,
               "at most", 1),
    ])


def _publish_graph(stem: str, publish: Publish, levels: int,
                   width: int) -> tuple[list[str], dict[str, dict[str, bytes]]]:
    """Each package needs two of the level below, if there are two. Gives the top level, and every package's files."""
    packages: dict[str, dict[str, bytes]] = {}
    below: list[str] = []
    for level in range(levels):
        names = [f"{stem}-{level}-{position}" for position in range(width)]
        for position, name in enumerate(names):
            packages[name] = {"content": os.urandom(CONTENT_BYTES)}
            publish(name, packages[name], (below[position:] + below[:position])[:2])
        below = names
    return below, packages


def _delayed(contender: Contender, relay: Relay, round_trip: float) -> Contender:
    def prepare(sandbox: Sandbox) -> Trial:
        relay.round_trip = round_trip
        return contender.prepare(sandbox)

    return replace(contender, name=f"{contender.name}, {round_trip} s", prepare=prepare)
