description: The journal, the bus and the service interface of systemd
aliases: [systemd]
cpe: "cpe:2.3:a:systemd_project:systemd"
platforms: [linux]
system: {apt: [libsystemd-dev], optional: {pkgConfig: [libsystemd]}}
