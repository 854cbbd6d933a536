description: The screen saver extension of X11
aliases: [xscrnsaver, libxscrnsaver]
platforms: ["!windows", "!darwin"]
system: {apt: [libxss-dev], optional: {pkgConfig: [xscrnsaver]}}
