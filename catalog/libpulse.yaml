description: The client library of the PulseAudio sound server
aliases: [pulseaudio, libpulse-simple]
platforms: ["!windows", "!darwin"]
system: {apt: [libpulse-dev], optional: {pkgConfig: [libpulse]}}
