debian: {trixie: range-v3}
tag: "{version}"
headers: range/v3/numeric/accumulate.hpp range/v3/view/iota.hpp
check: ranges::accumulate(ranges::views::iota(1, 4), 0) == 6
