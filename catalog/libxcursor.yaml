description: Loads mouse cursors for X11
aliases: [xcursor]
cpe: "cpe:2.3:a:x:libxcursor"
platforms: ["!windows", "!darwin"]
system: {apt: [libxcursor-dev], optional: {pkgConfig: [xcursor]}}
