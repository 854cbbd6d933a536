apt: [libgl-dev, libglu1-mesa-dev, libx11-dev]
headers: GL/glew.h
check: "glewGetString(GLEW_VERSION) != 0"
