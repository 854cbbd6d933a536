description: The client library of the X Window System
aliases: [x11, xlib]
platforms: ["!windows", "!darwin"]
system: {apt: [libx11-dev], optional: {pkgConfig: [x11]}}
