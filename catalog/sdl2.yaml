description: Windows, input, audio and graphics for games, in version 2
cpe: "cpe:2.3:a:libsdl:simple_directmedia_layer"
url: https://github.com/libsdl-org/SDL/releases/download/release-{version}/SDL2-{version}.tar.gz
releases:
  2.32.10: 5f5993c530f084535c65a6879e9b26ad441169b3e25d789d83287040a9ca5165
  2.32.4: ~
  2.26.5: ~
aliases: [libsdl2]
needs: [alsa-lib, libx11, libxcursor, libxext, libxfixes, libxi, libxrandr, libxss, opengl]
features:
  wayland: {needs: [egl, libxkbcommon, wayland]}
  pulseaudio: {needs: [libpulse]}
  dbus: {needs: [dbus]}
systemPackages: {apt: [libsdl2-dev]}
tried: {cmake: [2.32.4]}
