description: Loads mouse cursors for X11
aliases: [xcursor]
platforms: ["!windows", "!darwin"]
system: {apt: [libxcursor-dev], optional: {pkgConfig: [xcursor]}}
