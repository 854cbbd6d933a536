description: Binds C++ functions and classes to Python
git: https://github.com/pybind/pybind11
system: {binaries: [python3], pkgConfig: [python3], apt: [python3-dev], brew: [python]}
