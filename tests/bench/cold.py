"""A locked fetch of the corpus into an empty store, beside other ways to get the same files."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bench import Bench
from contenders import copy, curl_and_tar, fetch_content, oras_pull, stax_build
from corpus import Library
from harness import Sandbox
from harness.nginx import Nginx, forward_to
from harness.tls import Authority
from measure import Contender, measure, median_seconds, peak_megabytes
from oras import absolute_links
from relay import Relay
from report import Target, print_samples, print_section, print_targets
from trees import count_files

ROUND_TRIP_SECONDS = 0.040
LEAST_SPEEDUPS = {"cp": 1, "oras": 4}


def measure_cold(bench: Bench, work: Path) -> None:
    _compare(bench, work, bench.registry.server.host, "on loopback")


def measure_latency(bench: Bench, work: Path) -> None:
    with Relay(bench.registry.server.host, ROUND_TRIP_SECONDS) as relay:
        _compare(bench, work, relay.host, f"with round trips of {1000 * ROUND_TRIP_SECONDS:.0f} ms")


def measure_tls(bench: Bench, work: Path) -> None:
    work.mkdir()
    authority, directives = Authority(work), forward_to(bench.registry.server.host)
    with (Nginx(work / "plain", directives) as plain, Nginx(work / "tls", directives, authority.server) as tls):
        hosts = {"`stax build`, plain HTTP": bench.registry.server.host, "Plain HTTP through nginx": plain.host,
                 "TLS and HTTP/2 through nginx": tls.host}
        # The machine's own roots are loaded too, as they are for any real registry.
        settings = {tls.host: {"caFile": authority.file, "plainHttp": False}}
        contenders = [stax_build(name, [library.reference for library in _served_by(host, bench.corpus)], bench.files,
                                 bench.registry, Sandbox(work / f"lock-{host}"), registries=settings)
                      for name, host in hosts.items()]
        samples = measure([*contenders, _peer("cp", bench, "")], work, bench.runs)
    protocols = [request.split()[-1] for request in tls.requests()]
    if "HTTP/2.0" not in protocols:
        raise SystemExit("no request used HTTP/2")

    print_section("The same fetch under TLS", f"nginx has one process, and shares the cores. HTTP/2 carried "
                                              f"{protocols.count('HTTP/2.0') / len(protocols):.0%} of the requests.")
    print_samples(samples)
    direct, _, secure, _ = map(median_seconds, samples.values())
    print_targets([Target("Time under TLS / that of plain HTTP", secure / direct, "at most", 1.25)])


def _compare(bench: Bench, work: Path, host: str, where: str) -> None:
    references = [library.reference for library in _served_by(host, bench.corpus)]
    stax = stax_build("`stax build`", references, bench.files, bench.registry, locked_in=Sandbox(work / "lock"))
    most_runs = {"curl": bench.fewer_runs, "oras": bench.fewer_runs, "fetchcontent": 1}
    peers = {name: replace(_peer(name, bench, host), most_runs=most_runs.get(name)) for name in bench.peers}
    earlier = [stax_build("The earlier stax", references, bench.files, bench.registry, Sandbox(work / "earlier-lock"),
                          bench.earlier_stax)] if bench.earlier_stax else []
    samples = measure([stax, *earlier, *peers.values()], work, bench.runs)

    print_section(f"A locked fetch into an empty store, {where}", _method(bench))
    print_samples(samples)
    ours = samples[stax.name]
    speedups = [Target(f"Time of {peer.name} / stax's", median_seconds(samples[peer.name]) / median_seconds(ours),
                       "at least", LEAST_SPEEDUPS[name]) for name, peer in peers.items() if name in LEAST_SPEEDUPS]
    print_targets([*speedups, Target("Peak MB of stax", peak_megabytes(ours), "under", 100)])


def _peer(name: str, bench: Bench, host: str) -> Contender:
    if name == "oras":
        refused = absolute_links(bench.files)
        expected = {path: entry for path, entry in bench.files.items() if path not in refused}
        return oras_pull(_served_by(host, bench.oras_corpus), expected, bench.registry)
    make = {"cp": copy, "curl": curl_and_tar, "fetchcontent": fetch_content}[name]
    return make(_served_by(host, bench.corpus), bench.files, bench.registry)


def _served_by(host: str, libraries: Sequence[Library]) -> list[Library]:
    return [replace(library, host=host) for library in libraries]


def _method(bench: Bench) -> str:
    text = (f"{len(bench.corpus)} libraries, {count_files(bench.files):,} files, "
            f"{sum(library.layer_size for library in bench.corpus) / 1e6:.0f} MB compressed. "
            "Every run produced the same files. The slower peers have fewer runs.")
    if "oras" in bench.peers:
        text += (" ORAS pulls packages that it pushed itself, less the absolute symlinks that it refuses: "
                 f"the corpus has {len(absolute_links(bench.files))}.")
    return text
