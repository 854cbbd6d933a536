description: Composites and transforms pixel buffers
git: https://gitlab.freedesktop.org/pixman/pixman
aliases: [pixman-1]
cpe: "cpe:2.3:a:pixman:pixman"
# Only its tests and demos use these.
meson: {options: {gtk: disabled, libpng: disabled}}
systemPackages: {apt: [libpixman-1-dev]}
tried: {cmake: [0.44.0], bazel: [0.44.0]}
