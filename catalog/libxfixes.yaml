description: The XFixes extension of X11
aliases: [xfixes]
cpe: "cpe:2.3:a:x.org:libxfixes"
platforms: ["!windows", "!darwin"]
system: {apt: [libxfixes-dev], optional: {pkgConfig: [xfixes]}}
