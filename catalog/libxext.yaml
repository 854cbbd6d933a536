description: Common extensions of X11, such as shared memory and shaped windows
aliases: [xext]
cpe: "cpe:2.3:a:x:libxext"
platforms: ["!windows", "!darwin"]
system: {apt: [libxext-dev], optional: {pkgConfig: [xext]}}
