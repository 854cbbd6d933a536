description: Plays and records sound on Linux
aliases: [alsa, libalsa, libasound]
platforms: [linux]
system: {apt: [libasound2-dev], optional: {pkgConfig: [alsa]}}
