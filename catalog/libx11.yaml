description: The client library of the X Window System
aliases: [x11, xlib]
system: {pkgConfig: [x11], apt: [libx11-dev], brew: [libx11]}
