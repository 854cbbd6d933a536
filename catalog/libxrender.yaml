description: Composites images on an X11 server
aliases: [xrender]
system: {pkgConfig: [xrender], apt: [libxrender-dev], brew: [libxrender]}
