description: The screen saver extension of X11
aliases: [xscrnsaver, libxscrnsaver]
system: {apt: [libxss-dev], optional: {pkgConfig: [xscrnsaver]}}
