description: Encodes and decodes Vorbis audio
cpe: "cpe:2.3:a:xiph.org:libvorbis"
git: https://github.com/xiph/vorbis
aliases: [vorbis, vorbisenc, vorbisfile]
needs: [libogg]
systemPackages: {apt: [libvorbis-dev]}
tried: {cmake: [1.3.7], bazel: [1.3.7], windows: [1.3.7]}
