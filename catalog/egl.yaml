description: Makes OpenGL contexts and surfaces without X11
aliases: [libegl]
system: {apt: [libegl-dev], optional: {pkgConfig: [egl]}}
