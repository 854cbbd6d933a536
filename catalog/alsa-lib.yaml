description: Plays and records sound on Linux
aliases: [alsa, libalsa, libasound]
system: {pkgConfig: [alsa], apt: [libasound2-dev]}
