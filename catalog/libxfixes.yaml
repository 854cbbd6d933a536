description: The XFixes extension of X11
aliases: [xfixes]
system: {apt: [libxfixes-dev], optional: {pkgConfig: [xfixes]}}
