description: Dear ImGui, an immediate-mode user interface
git: https://github.com/ocornut/imgui
aliases: [dear-imgui]
targets:
  imgui:
    includes: [., backends, misc/cpp]
    sources: [imgui*.cpp, misc/cpp/imgui_stdlib.cpp]
    std: 11
features:
  glfw:
    needs: [glfw]
    targets: {imgui: {sources: [backends/imgui_impl_glfw.cpp], private: {defines: [GLFW_INCLUDE_NONE]}}}
  sdl2:
    needs: [sdl2]
    versions:
      ">=1.89.6": {targets: {imgui: {sources: [backends/imgui_impl_sdl2.cpp, backends/imgui_impl_sdlrenderer2.cpp]}}}
  sdl3:
    needs: [sdl3]
    versions:
      ">=1.91.3": {targets: {imgui: {sources: [backends/imgui_impl_sdl3.cpp, backends/imgui_impl_sdlrenderer3.cpp]}}}
  opengl3:
    targets: {imgui: {sources: [backends/imgui_impl_opengl3.cpp]}}
    byPlatform: {"!windows": {targets: {imgui: {link: [dl]}}}}
systemPackages: {apt: [libimgui-dev]}
tried: {cmake: [1.90.1], bazel: [1.90.1], windows: [1.90.1]}
