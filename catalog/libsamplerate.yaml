description: Converts the sample rate of audio
cpe: "cpe:2.3:a:libsamplerate_project:libsamplerate"
git: https://github.com/libsndfile/libsamplerate
aliases: [samplerate]
systemPackages: {apt: [libsamplerate0-dev]}
tried: {cmake: [0.2.2], bazel: [0.2.2]}
