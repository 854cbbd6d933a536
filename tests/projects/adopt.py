"""Runs `stax import` and `stax configure` on real projects, then builds them and runs their own tests."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from harness import Sandbox
from harness.projects import PROJECTS, RealProject, adopt
from harness.rows import download, has_network, rerun_without_network
from harness.server import ScriptedServer


def check(project: RealProject, work: Path) -> bool:
    """Gives whether it fares as its entry says."""
    start = time.monotonic()
    log = work / "logs" / f"{project.name}.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="stax-project-") as scratch, ScriptedServer() as server:
        sandbox = Sandbox(Path(scratch))
        sandbox.env["STAX_CACHE_DIR"] = str(work / "store")
        try:
            outcome = adopt(project, sandbox, server)
            log.write_text(outcome.messages)
            works, result = True, f"works on {', '.join(outcome.packages)}; {outcome.tests} tests pass"
        except AssertionError as failure:
            log.write_text(str(failure))
            works, result = False, f"fails: {project.fails}" if project.fails else f"FAILS, see {log}"
    print(f"{project.name} {project.version} ({time.monotonic() - start:.0f} s): {result}", flush=True)
    return works != bool(project.fails)


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/projects/check", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PROJECT", help=f"default: {' '.join(PROJECTS)}")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keeps the store and the logs there")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - PROJECTS.keys():
        parser.error(f"projects.yaml has no {' '.join(sorted(unknown))}")
    projects = [PROJECTS[name] for name in arguments.names or PROJECTS]
    if has_network():
        print("taking", ", ".join(f"{project.name} {project.version}" for project in projects), file=sys.stderr)
        download(upstream for project in projects for upstream in project.upstreams().values())
        return rerun_without_network()
    with tempfile.TemporaryDirectory(prefix="stax-projects-") as scratch:
        work = arguments.keep.resolve() if arguments.keep else Path(scratch)
        return 0 if all([check(project, work) for project in projects]) else 1


if __name__ == "__main__":
    sys.exit(main())
