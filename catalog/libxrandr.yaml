description: Reads and sets the modes of monitors under X11
aliases: [xrandr]
platforms: ["!windows", "!darwin"]
system: {apt: [libxrandr-dev], optional: {pkgConfig: [xrandr]}}
