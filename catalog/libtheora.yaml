description: Encodes and decodes Theora video
cpe: "cpe:2.3:a:xiph:theora"
url: https://downloads.xiph.org/releases/theora/libtheora-{version}.tar.gz
releases:
  1.2.0: 279327339903b544c28a92aeada7d0dcfd0397b59c2f368cc698ac56f515906e
  1.1.1: ~
aliases: [theora, theoradec, theoraenc]
needs: [libogg]
autotools: {options: [--disable-examples, --disable-spec]}
systemPackages: {apt: [libtheora-dev]}
tried: {cmake: [1.1.1], bazel: [1.1.1]}
