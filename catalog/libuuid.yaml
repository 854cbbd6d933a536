description: Makes and parses UUIDs
aliases: [uuid, util-linux-libuuid]
cpe: "cpe:2.3:a:kernel:util-linux"
system: {apt: [uuid-dev], optional: {pkgConfig: [uuid]}}
