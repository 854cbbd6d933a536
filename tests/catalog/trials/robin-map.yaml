debian: {trixie: robin-map}
headers: tsl/robin_map.h
check: tsl::robin_map<int, int>({{1, 2}}).at(1) == 2
