description: Plays and records sound on Linux
aliases: [alsa, libalsa, libasound]
cpe: "cpe:2.3:a:alsa-project:alsa-lib"
platforms: [linux]
system: {apt: [libasound2-dev], optional: {pkgConfig: [alsa]}}
