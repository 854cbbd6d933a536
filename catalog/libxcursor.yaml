description: Loads mouse cursors for X11
aliases: [xcursor]
system: {pkgConfig: [xcursor], apt: [libxcursor-dev], brew: [libxcursor]}
