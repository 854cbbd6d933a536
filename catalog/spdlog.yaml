description: Writes log messages to consoles and files
cpe: "cpe:2.3:a:gabime:spdlog"
git: https://github.com/gabime/spdlog
needs: [fmt]
cmake: {options: {SPDLOG_FMT_EXTERNAL: ON}}
systemPackages: {apt: [libspdlog-dev]}
tried: {cmake: [1.10.0, 1.15.2], bazel: [1.15.2], windows: [1.15.2]}
