version: {trixie: "20240722.0", bookworm: "20220623.1"}
tag: "{version}"
headers: absl/strings/str_cat.h
check: absl::StrCat("a", 1) == "a1"
