description: Windows, input and contexts for OpenGL and Vulkan
git: https://github.com/glfw/glfw
aliases: [glfw3]
needs: [libx11, libxcursor, libxext, libxi, libxinerama, libxrandr, opengl]
features:
  wayland:
    needs: [libxkbcommon, wayland]
    versions:
      ">=3.4": {cmake: {options: {GLFW_BUILD_WAYLAND: ON}}}
versions:
  ">=3.4": {cmake: {options: {GLFW_BUILD_WAYLAND: OFF}}}
systemPackages: {apt: [libglfw3-dev]}
tried: {cmake: [3.3.8, 3.4], bazel: [3.4], windows: [3.4]}
