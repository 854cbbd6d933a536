description: Makes OpenGL contexts and surfaces without X11
aliases: [libegl]
system: {pkgConfig: [egl], apt: [libegl-dev]}
