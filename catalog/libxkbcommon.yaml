description: Turns key codes into symbols and text
aliases: [xkbcommon]
platforms: ["!windows", "!darwin"]
system: {apt: [libxkbcommon-dev], optional: {pkgConfig: [xkbcommon]}}
