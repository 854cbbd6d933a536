description: Composites images on an X11 server
aliases: [xrender]
cpe: "cpe:2.3:a:x.org:libxrender"
platforms: ["!windows", "!darwin"]
system: {apt: [libxrender-dev], optional: {pkgConfig: [xrender]}}
