debian: {trixie: cxxopts}
headers: cxxopts.hpp
check: cxxopts::Options("a").program() == "a"
