description: Input devices for X11
aliases: [xi]
cpe: "cpe:2.3:a:x.org:libxi"
platforms: ["!windows", "!darwin"]
system: {apt: [libxi-dev], optional: {pkgConfig: [xi]}}
