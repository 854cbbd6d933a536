description: Reads and writes sound files such as WAV, AIFF, FLAC and Ogg
git: https://github.com/libsndfile/libsndfile
aliases: [sndfile]
cpe: "cpe:2.3:a:libsndfile_project:libsndfile"
needs: [flac, libogg, libvorbis, opus]
cmake: {options: {BUILD_PROGRAMS: OFF, ENABLE_MPEG: OFF}}
features:
  tools: {cmake: {options: {BUILD_PROGRAMS: ON}}}
systemPackages: {apt: [libsndfile1-dev]}
tried: {cmake: [1.2.2], bazel: [1.2.2]}
