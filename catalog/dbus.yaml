description: The client library of the D-Bus message bus
aliases: [dbus-1, DBus1, libdbus]
cpe: "cpe:2.3:a:freedesktop:dbus"
platforms: ["!windows", "!darwin"]
system: {apt: [libdbus-1-dev], optional: {pkgConfig: [dbus-1]}}
