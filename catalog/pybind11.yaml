description: Binds C++ functions and classes to Python
git: https://github.com/pybind/pybind11
# It compiles nothing, and its targets must find the Python of your project.
build: subproject
cmake: {options: {PYBIND11_FINDPYTHON: ON}}
system: {binaries: [python3], pkgConfig: [python3], apt: [python3-dev], brew: [python]}
systemPackages: {apt: [pybind11-dev]}
