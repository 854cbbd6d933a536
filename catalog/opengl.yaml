description: The OpenGL graphics API
aliases: [gl, libgl]
system: {pkgConfig: [gl], apt: [libgl-dev]}
