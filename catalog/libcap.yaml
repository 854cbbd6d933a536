description: Reads and sets the capabilities of Linux processes
system: {pkgConfig: [libcap], apt: [libcap-dev]}
