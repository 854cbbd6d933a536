description: The utility library of OpenGL
aliases: [libglu]
platforms: ["!windows", "!darwin"]
system: {apt: [libglu1-mesa-dev], optional: {pkgConfig: [glu]}}
