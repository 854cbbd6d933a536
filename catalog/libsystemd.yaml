description: The journal, the bus and the service interface of systemd
aliases: [systemd]
system: {pkgConfig: [libsystemd], apt: [libsystemd-dev]}
