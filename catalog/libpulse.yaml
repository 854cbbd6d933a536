description: The client library of the PulseAudio sound server
aliases: [pulseaudio, libpulse-simple]
system: {pkgConfig: [libpulse], apt: [libpulse-dev], brew: [pulseaudio]}
