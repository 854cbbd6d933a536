debian: glfw3
tag: "{version}"
apt: [libx11-dev, libxcursor-dev, libxext-dev, libxi-dev, libxinerama-dev, libxrandr-dev, libgl-dev]
headers: GLFW/glfw3.h string.h
check: 'strstr(glfwGetVersionString(), "X11") || strstr(glfwGetVersionString(), "Win32")'
