description: Resampling, echo cancellation and noise suppression for speech
url: https://downloads.xiph.org/releases/speex/speexdsp-{version}.tar.gz
releases:
  1.2.1: 8c777343e4a6399569c72abc38a95b24db56882c83dbdb6c6424a5f4aeb54d3d
aliases: [libspeexdsp]
systemPackages: {apt: [libspeexdsp-dev]}
tried: {cmake: [1.2.1], bazel: [1.2.1], windows: [1.2.1]}
