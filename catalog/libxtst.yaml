description: Sends made-up input events to an X11 server
aliases: [xtst]
platforms: ["!windows", "!darwin"]
system: {apt: [libxtst-dev], optional: {pkgConfig: [xtst]}}
