description: The libraries of the Wayland display protocol
aliases: [wayland-client, wayland-cursor, wayland-egl, wayland-server]
system: {pkgConfig: [wayland-client, wayland-cursor, wayland-egl, wayland-server], apt: [libwayland-dev]}
