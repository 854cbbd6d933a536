description: Windows, input, audio and graphics for games
cpe: "cpe:2.3:a:libsdl:simple_directmedia_layer"
git: https://github.com/libsdl-org/SDL
version: "^3"
aliases: [libsdl3]
needs: [alsa-lib, libx11, libxcursor, libxext, libxfixes, libxi, libxrandr, libxss, libxtst, opengl]
features:
  wayland: {needs: [egl, libxkbcommon, wayland]}
  pulseaudio: {needs: [libpulse]}
  dbus: {needs: [dbus]}
tried: {cmake: [3.2.10]}
