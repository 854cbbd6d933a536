description: Reads and sets the capabilities of Linux processes
platforms: [linux]
system: {apt: [libcap-dev], optional: {pkgConfig: [libcap]}}
