description: Finds and matches the fonts of a machine
git: https://gitlab.freedesktop.org/fontconfig/fontconfig
cpe: "cpe:2.3:a:fontconfig_project:fontconfig"
needs: [expat, freetype]
system: {binaries: [gperf], apt: [gperf], brew: [gperf]}
# These folders let it read the machine's own configuration and font cache.
meson: {options: {sysconfdir: /etc, localstatedir: /var, cache-build: disabled, nls: disabled, tools: disabled}}
features:
  tools: {meson: {options: {tools: enabled}}}
versions:
  ">=2.15": {meson: {options: {template-dir: /usr/share/fontconfig/conf.avail}}}
systemPackages: {apt: [libfontconfig-dev]}
tried: {cmake: [2.15.0]}
