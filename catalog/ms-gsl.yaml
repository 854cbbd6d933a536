description: Microsoft's support library for the C++ Core Guidelines
git: https://github.com/microsoft/GSL
aliases: [Microsoft.GSL]
systemPackages: {apt: [libmsgsl-dev]}
tried: {cmake: [4.0.0], bazel: [4.0.0], windows: [4.0.0]}
