description: Tells how X11 spreads a screen over monitors
aliases: [xinerama]
system: {pkgConfig: [xinerama], apt: [libxinerama-dev], brew: [libxinerama]}
