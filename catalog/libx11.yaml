description: The client library of the X Window System
aliases: [x11, xlib]
cpe: "cpe:2.3:a:x.org:libx11"
platforms: ["!windows", "!darwin"]
system: {apt: [libx11-dev], optional: {pkgConfig: [x11]}}
