description: Composites images on an X11 server
aliases: [xrender]
system: {apt: [libxrender-dev], optional: {pkgConfig: [xrender]}}
