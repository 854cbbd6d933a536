debian: {trixie: cpuinfo}
version: {trixie: "2025.3.27"}
tag: main
headers: cpuinfo.h
check: cpuinfo_initialize() && cpuinfo_get_processors_count() > 0
