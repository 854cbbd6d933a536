description: Formats text, quickly and with checked types
git: https://github.com/fmtlib/fmt
aliases: [fmtlib]
cpe: "cpe:2.3:a:fmt:fmt"
systemPackages: {apt: [libfmt-dev]}
tried: {cmake: [9.1.0, 10.1.1], bazel: [10.1.1], windows: [10.1.1]}
