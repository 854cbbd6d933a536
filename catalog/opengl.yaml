description: The OpenGL graphics API
aliases: [gl, libgl]
system: {apt: [libgl-dev], optional: {pkgConfig: [gl]}}
