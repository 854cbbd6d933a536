debian: {trixie: libsdl3}
tag: release-{version}
apt: [libasound2-dev, libx11-dev, libxcursor-dev, libxext-dev, libxfixes-dev, libxi-dev, libxrandr-dev, libxss-dev,
      libxtst-dev, libgl-dev]
headers: SDL3/SDL.h
code: |
  bool has_driver(const char* name) {
    for (int i = 0; i < SDL_GetNumVideoDrivers(); ++i) if (SDL_strcmp(SDL_GetVideoDriver(i), name) == 0) return true;
    return false;
  }
check: SDL_Init(SDL_INIT_EVENTS) && has_driver("x11")
