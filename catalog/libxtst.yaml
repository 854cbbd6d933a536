description: Sends made-up input events to an X11 server
aliases: [xtst]
system: {pkgConfig: [xtst], apt: [libxtst-dev], brew: [libxtst]}
