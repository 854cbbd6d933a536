description: The screen saver extension of X11
aliases: [xscrnsaver, libxscrnsaver]
system: {pkgConfig: [xscrnsaver], apt: [libxss-dev], brew: [libxscrnsaver]}
