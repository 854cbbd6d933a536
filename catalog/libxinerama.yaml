description: Tells how X11 spreads a screen over monitors
aliases: [xinerama]
system: {apt: [libxinerama-dev], optional: {pkgConfig: [xinerama]}}
