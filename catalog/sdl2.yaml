description: Windows, input, audio and graphics for games, in version 2
git: https://github.com/libsdl-org/SDL
version: "^2"
aliases: [libsdl2]
needs: [alsa-lib, libx11, libxcursor, libxext, libxfixes, libxi, libxrandr, libxss, opengl]
features:
  wayland: {needs: [egl, libxkbcommon, wayland]}
  pulseaudio: {needs: [libpulse]}
  dbus: {needs: [dbus]}
