description: Common extensions of X11, such as shared memory and shaped windows
aliases: [xext]
system: {pkgConfig: [xext], apt: [libxext-dev], brew: [libxext]}
