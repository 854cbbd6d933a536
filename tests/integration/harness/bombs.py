"""The parts of archives that are small to send and enormous to unpack."""

import bz2
import gzip
import lzma
import subprocess
import tarfile
from collections.abc import Callable, Mapping

KIB, MIB, GIB = 2**10, 2**20, 2**30
END = bytes(2 * tarfile.BLOCKSIZE)

# In each format, compressed pieces can be joined. So a piece is compressed once, and then repeated.
COMPRESSORS: Mapping[str, Callable[[bytes], bytes]] = {
    "gzip": gzip.compress,
    "zstd": lambda data: subprocess.check_output(["zstd"], input=data),
    "xz": lambda data: lzma.compress(data, preset=0),
    "bzip2": bz2.compress,
}


def padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % tarfile.BLOCKSIZE)


def header(name: str, size: int = 0, kind: bytes = tarfile.REGTYPE) -> bytes:
    info = tarfile.TarInfo(name)
    info.size, info.type = size, kind
    return info.tobuf(tarfile.GNU_FORMAT)


def pax(records: Mapping[str, object]) -> bytes:
    """An extended header for the entry that follows."""
    info = tarfile.TarInfo("unused")
    info.pax_headers = {key: str(value) for key, value in records.items()}
    return info.tobuf(tarfile.PAX_FORMAT)[:-tarfile.BLOCKSIZE]


def sparse_header(name: str, size: int, stored: int) -> bytes:
    """Of a file of `size` bytes, for which `stored` bytes follow: a map of its pieces, and those pieces."""
    return pax({"GNU.sparse.major": 1, "GNU.sparse.minor": 0, "GNU.sparse.realsize": size}) + header(name, stored)


def sparse_file(name: str, size: int) -> bytes:
    """A hole, and then an "x"."""
    stored = padded(f"1\n{size - 1}\n1\n".encode()) + b"x"
    return sparse_header(name, size, len(stored)) + padded(stored)
