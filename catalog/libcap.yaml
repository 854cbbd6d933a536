description: Reads and sets the capabilities of Linux processes
cpe: "cpe:2.3:a:libcap_project:libcap"
platforms: [linux]
system: {apt: [libcap-dev], optional: {pkgConfig: [libcap]}}
