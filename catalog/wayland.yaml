description: The libraries of the Wayland display protocol
aliases: [wayland-client, wayland-cursor, wayland-egl, wayland-server]
cpe: "cpe:2.3:a:wayland:wayland"
platforms: ["!windows", "!darwin"]
system: {apt: [libwayland-dev], optional: {pkgConfig: [wayland-client, wayland-cursor, wayland-egl, wayland-server]}}
