description: Reads and sets the modes of monitors under X11
aliases: [xrandr]
system: {pkgConfig: [xrandr], apt: [libxrandr-dev], brew: [libxrandr]}
