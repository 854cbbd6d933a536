description: Parses CommonMark and renders it as HTML and other formats
git: https://github.com/commonmark/cmark
aliases: [libcmark]
systemPackages: {apt: [libcmark-dev]}
tried: {cmake: [0.30.2], bazel: [0.30.2]}
