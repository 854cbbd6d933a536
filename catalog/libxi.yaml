description: Input devices for X11
aliases: [xi]
system: {apt: [libxi-dev], optional: {pkgConfig: [xi]}}
