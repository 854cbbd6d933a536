debian: fmtlib
tag: "{version}"
headers: fmt/format.h
check: fmt::format("{}", 42) == "42"
