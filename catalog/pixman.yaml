description: Composites and transforms pixel buffers
git: https://gitlab.freedesktop.org/pixman/pixman
aliases: [pixman-1]
cpe: "cpe:2.3:a:pixman:pixman"
