debian: {trixie: libsdl3}
tag: release-{version}
apt: [libasound2-dev, libx11-dev, libxcursor-dev, libxext-dev, libxfixes-dev, libxi-dev, libxrandr-dev, libxss-dev,
      libxtst-dev, libgl-dev]
headers: SDL3/SDL.h
check: 'SDL_Init(SDL_INIT_EVENTS) && SDL_strcmp(SDL_GetVideoDriver(0), "x11") == 0'
