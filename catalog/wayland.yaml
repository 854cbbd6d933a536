description: The libraries of the Wayland display protocol
aliases: [wayland-client, wayland-cursor, wayland-egl, wayland-server]
platforms: ["!windows", "!darwin"]
system: {apt: [libwayland-dev], optional: {pkgConfig: [wayland-client, wayland-cursor, wayland-egl, wayland-server]}}
