description: Reads and sets the modes of monitors under X11
aliases: [xrandr]
cpe: "cpe:2.3:a:x.org:libxrandr"
platforms: ["!windows", "!darwin"]
system: {apt: [libxrandr-dev], optional: {pkgConfig: [xrandr]}}
