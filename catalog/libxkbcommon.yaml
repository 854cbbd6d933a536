description: Turns key codes into symbols and text
aliases: [xkbcommon]
system: {pkgConfig: [xkbcommon], apt: [libxkbcommon-dev], brew: [libxkbcommon]}
