apt: [python3-dev]
headers: pybind11/pybind11.h
check: pybind11::format_descriptor<int>::format() == "i"
