description: Input devices for X11
aliases: [xi]
platforms: ["!windows", "!darwin"]
system: {apt: [libxi-dev], optional: {pkgConfig: [xi]}}
