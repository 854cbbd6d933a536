description: Makes and parses UUIDs
aliases: [uuid, util-linux-libuuid]
system: {pkgConfig: [uuid], apt: [uuid-dev]}
