"""Real libraries to publish, taken from Debian's packages."""

import subprocess
from pathlib import Path

from .paths import CHECKOUT


def debian_package(*names: str) -> Path:
    """The usr folder of these packages, unpacked over one another. It is kept between runs: copy it to change it."""
    return Path(subprocess.check_output([CHECKOUT / "scripts" / "debian-package", *names], text=True).rstrip("\n"))
