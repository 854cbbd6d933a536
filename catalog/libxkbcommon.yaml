description: Turns key codes into symbols and text
aliases: [xkbcommon]
system: {apt: [libxkbcommon-dev], optional: {pkgConfig: [xkbcommon]}}
