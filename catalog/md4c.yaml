description: Parses Markdown as a stream of events
cpe: "cpe:2.3:a:md4c_project:md4c"
git: https://github.com/mity/md4c
aliases: [md4c-html]
systemPackages: {apt: [libmd4c-dev, libmd4c-html0-dev]}
tried: {cmake: [0.5.2], bazel: [0.5.2], windows: [0.5.2]}
