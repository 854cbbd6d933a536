description: Composites images on an X11 server
aliases: [xrender]
platforms: ["!windows", "!darwin"]
system: {apt: [libxrender-dev], optional: {pkgConfig: [xrender]}}
