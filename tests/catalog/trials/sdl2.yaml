debian: libsdl2
apt: [libasound2-dev, libx11-dev, libxcursor-dev, libxext-dev, libxfixes-dev, libxi-dev, libxrandr-dev, libxss-dev, libgl-dev]
headers: SDL.h
check: 'SDL_Init(SDL_INIT_EVENTS) == 0 && SDL_strcmp(SDL_GetVideoDriver(0), "x11") == 0'
