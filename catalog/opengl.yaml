description: The OpenGL graphics API
aliases: [gl, libgl]
platforms: ["!windows", "!darwin"]
system: {apt: [libgl-dev], optional: {pkgConfig: [gl]}}
