"""Publishing the corpus, one library after another, to a registry that is empty each time."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from bench import Bench
from harness import Namespace, Registry, Sandbox, sha256, stax_executable
from measure import Contender, Trial, measure, median_seconds, peak_megabytes
from report import Target, print_samples, print_section, print_targets
from trees import require_same

STAX, ORAS = "`stax push`", "`tar | gzip`, then `oras push`"

# Each gets the executable, a reference and a folder.
SCRIPTS = {
    STAX: '"$0" push "$1" "$2"',
    ORAS: 'tar -c -C "$2" . | gzip >layer.tar.gz && '
          '"$0" push --plain-http "$1" layer.tar.gz:application/vnd.oci.image.layer.v1.tar+gzip',
}


def measure_push(bench: Bench, work: Path) -> None:
    registries: dict[str, list[Namespace]] = {STAX: [], ORAS: []}
    with ExitStack() as servers:
        def pusher(name: str, executable: object) -> Contender:
            def prepare(sandbox: Sandbox) -> Trial:
                registry = Namespace(servers.enter_context(Registry(sandbox.root / "registry")), "corpus")
                registries[name].append(registry)
                jobs = "".join(f"{registry.ref(library)}:1\0{folder}\0" for library, folder in bench.folders.items())
                return Trial(["xargs", "-0", "-n", 2, "sh", "-c", SCRIPTS[name], executable], registry,
                             lambda: _require_corpus(bench, registry, sandbox), jobs)

            return Contender(name, prepare)

        peers = [pusher(ORAS, "oras")] if "oras" in bench.peers else []
        samples = measure([pusher(STAX, stax_executable()), *peers], work, bench.fewer_runs)
        if bench.earlier_stax:
            measure([pusher(STAX, bench.earlier_stax)], work / "earlier", runs=1)
        digests = [_digests(bench.folders, registry) for registry in registries[STAX]]

    print_section("Publishing", f"The {len(bench.folders)} libraries, one after another, to a new registry on loopback "
                                "in each run. Every run's layers unpack to the same files.")
    print_samples(samples)
    ours = samples[STAX]
    targets = [Target(f"Time of {peer.name} / stax's", median_seconds(samples[peer.name]) / median_seconds(ours),
                      "at least", 1) for peer in peers]
    if len(digests) > 1:
        name = "Digests that differ between runs" + (", or from the earlier stax's" if bench.earlier_stax else "")
        targets.append(Target(name, sum(len(set(each)) > 1 for each in zip(*digests)), "at most", 0))
    print_targets([*targets, Target("Peak MB of stax", peak_megabytes(ours), "under", 100)])


def _require_corpus(bench: Bench, registry: Namespace, sandbox: Sandbox) -> None:
    output = sandbox.root / "unpacked"
    for name in bench.folders:
        [layer] = registry.manifest(f"{name}:1")["layers"]
        sandbox.run("tar", "-xzf", registry.server.blob_file(layer["digest"]), "-C", sandbox.write({}, output / name))
    require_same(bench.files, output)


def _digests(folders: Mapping[str, Path], registry: Namespace) -> list[str]:
    return [sha256(registry.manifest_bytes(f"{name}:1")) for name in folders]
