description: The client library of the PulseAudio sound server
aliases: [pulseaudio, libpulse-simple]
system: {apt: [libpulse-dev], optional: {pkgConfig: [libpulse]}}
