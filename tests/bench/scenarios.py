"""What is measured. A scenario lists its contenders with stax first: ratios are taken against that one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from contenders import Contender, copy, curl_and_tar, stax_locked
from corpus import Library
from harness import Sandbox


@dataclass(frozen=True)
class Scenario:
    title: str
    libraries: Sequence[Library]
    contenders: Sequence[Contender]


def cold(corpus: Sequence[Library], scratch: Sandbox) -> Scenario:
    return Scenario("Locked, with an empty cache, on loopback", corpus,
                    [stax_locked(corpus, scratch), curl_and_tar(corpus, at_once=8), copy(corpus)])


SCENARIOS: dict[str, Callable[[Sequence[Library], Sandbox], Scenario]] = {"cold": cold}
