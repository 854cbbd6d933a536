description: Tells how X11 spreads a screen over monitors
aliases: [xinerama]
platforms: ["!windows", "!darwin"]
system: {apt: [libxinerama-dev], optional: {pkgConfig: [xinerama]}}
