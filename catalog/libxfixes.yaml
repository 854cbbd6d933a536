description: The XFixes extension of X11
aliases: [xfixes]
platforms: ["!windows", "!darwin"]
system: {apt: [libxfixes-dev], optional: {pkgConfig: [xfixes]}}
