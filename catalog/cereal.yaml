description: Serialises C++ objects as binary, JSON or XML
cpe: "cpe:2.3:a:usc:cereal"
git: https://github.com/USCiLab/cereal
# This leaves out its sandbox, which requires Boost.
cmake: {options: {JUST_INSTALL_CEREAL: ON}}
systemPackages: {apt: [libcereal-dev]}
tried: {cmake: [1.3.2], bazel: [1.3.2], windows: [1.3.2]}
