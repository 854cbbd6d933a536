description: Checks UTF-8, and converts it to and from UTF-16 and UTF-32
git: https://github.com/nemtrif/utfcpp
aliases: [utf8cpp]
systemPackages: {apt: [libutfcpp-dev]}
tried: {cmake: [4.0.5], bazel: [4.0.5], windows: [4.0.5]}
