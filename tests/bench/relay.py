"""A TCP relay that makes a loopback server seem far away."""

import asyncio
import threading
from contextlib import suppress

CHUNK_BYTES = 1 << 22


class Relay:
    """Runs for the length of a `with` block. `round_trip`, in seconds, may be changed between connections.

    Bytes arrive half a round trip late however many are under way, and opening a connection takes a whole one.
    Bandwidth, slow start and TLS are not modelled.
    """

    def __init__(self, upstream: str, round_trip: float = 0) -> None:
        self.round_trip = round_trip
        self.host = ""
        self._upstream = upstream
        self._listening = threading.Event()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()), daemon=True)

    def __enter__(self) -> "Relay":
        self._thread.start()
        self._listening.wait()
        return self

    def __exit__(self, *_: object) -> None:
        self._loop.call_soon_threadsafe(self._stopping.set)
        self._thread.join()

    async def _serve(self) -> None:
        self._loop, self._stopping = asyncio.get_running_loop(), asyncio.Event()
        async with await asyncio.start_server(self._join, "127.0.0.1", 0, limit=CHUNK_BYTES, backlog=1024) as server:
            self.host = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
            self._listening.set()
            await self._stopping.wait()

    async def _join(self, from_client: asyncio.StreamReader, to_client: asyncio.StreamWriter) -> None:
        # The kernel has completed the handshake already, so the client's first bytes wait in its place.
        established = self._loop.time() + self.round_trip
        name, _, port = self._upstream.partition(":")
        from_server, to_server = await asyncio.open_connection(name, int(port), limit=CHUNK_BYTES)
        with suppress(asyncio.CancelledError):  # The relay stops while a last close is under way.
            await asyncio.gather(self._carry(from_client, to_server, established),
                                 self._carry(from_server, to_client, established))

    async def _carry(self, source: asyncio.StreamReader, sink: asyncio.StreamWriter, established: float) -> None:
        under_way: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

        async def take() -> None:
            with suppress(ConnectionError):
                while chunk := await source.read(CHUNK_BYTES):
                    send(chunk)
            send(b"")

        def send(chunk: bytes) -> None:
            under_way.put_nowait((max(self._loop.time(), established) + self.round_trip / 2, chunk))

        async def deliver() -> None:
            while not sink.is_closing():
                due, chunk = await under_way.get()
                await asyncio.sleep(due - self._loop.time())
                if not chunk:
                    break
                sink.write(chunk)
                with suppress(ConnectionError):
                    await sink.drain()
            sink.close()

        await asyncio.gather(take(), deliver())
