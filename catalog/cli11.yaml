description: Parses command lines, with subcommands and configuration files
git: https://github.com/CLIUtils/CLI11
