description: The XFixes extension of X11
aliases: [xfixes]
system: {pkgConfig: [xfixes], apt: [libxfixes-dev], brew: [libxfixes]}
