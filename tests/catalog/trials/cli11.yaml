headers: CLI/CLI.hpp
check: CLI::App("a").get_description() == "a"
