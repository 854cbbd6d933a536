description: Parses command lines, with subcommands and configuration files
git: https://github.com/CLIUtils/CLI11
systemPackages: {apt: [libcli11-dev]}
tried: {cmake: [2.1.2, 2.4.1], bazel: [2.4.1], windows: [2.4.1]}
