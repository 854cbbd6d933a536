description: The utility library of OpenGL
aliases: [libglu]
system: {apt: [libglu1-mesa-dev], optional: {pkgConfig: [glu]}}
