description: Reads and sets the capabilities of Linux processes
system: {apt: [libcap-dev], optional: {pkgConfig: [libcap]}}
