"""Real libraries to publish, taken from Debian's packages."""

import fcntl
import os
import subprocess
import tempfile
from pathlib import Path


def debian_package(*names: str) -> Path:
    """The usr folder of these packages, unpacked over one another. It is kept between runs: copy it to change it."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "stax-tests" / "debian"
    cache.mkdir(parents=True, exist_ok=True)
    folder = cache / "_".join(names)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            with tempfile.TemporaryDirectory(dir=cache) as staging:
                _unpack(names, Path(staging)).rename(folder)
    return folder


def _unpack(names: tuple[str, ...], staging: Path) -> Path:
    download = subprocess.run(["apt-get", "download", *names], cwd=staging, capture_output=True, text=True, check=False)
    if download.returncode != 0:
        raise RuntimeError(f"cannot download {' '.join(names)}; `apt-get update` may help:\n{download.stderr}")
    for archive in sorted(staging.glob("*.deb")):
        subprocess.run(["dpkg", "-x", archive, staging / "root"], check=True)
    return staging / "root" / "usr"
