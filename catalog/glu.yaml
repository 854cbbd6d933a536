description: The utility library of OpenGL
aliases: [libglu]
system: {pkgConfig: [glu], apt: [libglu1-mesa-dev]}
