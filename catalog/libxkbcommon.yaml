description: Turns key codes into symbols and text
aliases: [xkbcommon]
cpe: "cpe:2.3:a:xkbcommon:libxkbcommon"
platforms: ["!windows", "!darwin"]
system: {apt: [libxkbcommon-dev], optional: {pkgConfig: [xkbcommon]}}
