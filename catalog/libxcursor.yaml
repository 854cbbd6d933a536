description: Loads mouse cursors for X11
aliases: [xcursor]
system: {apt: [libxcursor-dev], optional: {pkgConfig: [xcursor]}}
