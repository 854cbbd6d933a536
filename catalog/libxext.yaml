description: Common extensions of X11, such as shared memory and shaped windows
aliases: [xext]
platforms: ["!windows", "!darwin"]
system: {apt: [libxext-dev], optional: {pkgConfig: [xext]}}
