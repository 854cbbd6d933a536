description: Makes and parses UUIDs
aliases: [uuid, util-linux-libuuid]
system: {apt: [uuid-dev], optional: {pkgConfig: [uuid]}}
