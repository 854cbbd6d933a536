description: The journal, the bus and the service interface of systemd
aliases: [systemd]
platforms: [linux]
system: {apt: [libsystemd-dev], optional: {pkgConfig: [libsystemd]}}
