description: Input devices for X11
aliases: [xi]
system: {pkgConfig: [xi], apt: [libxi-dev], brew: [libxi]}
