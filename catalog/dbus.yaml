description: The client library of the D-Bus message bus
aliases: [dbus-1, DBus1, libdbus]
system: {pkgConfig: [dbus-1], apt: [libdbus-1-dev], brew: [dbus]}
