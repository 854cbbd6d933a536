description: A streaming XML parser
git: https://github.com/libexpat/libexpat
aliases: [libexpat]
cpe: "cpe:2.3:a:libexpat_project:libexpat"
systemPackages: {apt: [libexpat1-dev]}
tried: {cmake: [2.5.0, 2.9.0], bazel: [2.9.0], windows: [2.9.0]}
