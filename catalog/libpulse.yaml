description: The client library of the PulseAudio sound server
aliases: [pulseaudio, libpulse-simple]
cpe: "cpe:2.3:a:pulseaudio:pulseaudio"
platforms: ["!windows", "!darwin"]
system: {apt: [libpulse-dev], optional: {pkgConfig: [libpulse]}}
