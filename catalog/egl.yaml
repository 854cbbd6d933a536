description: Makes OpenGL contexts and surfaces without X11
aliases: [libegl]
platforms: ["!windows", "!darwin"]
system: {apt: [libegl-dev], optional: {pkgConfig: [egl]}}
