description: Normalises and case-folds Unicode text
git: https://github.com/JuliaStrings/utf8proc
aliases: [libutf8proc]
systemPackages: {apt: [libutf8proc-dev]}
tried: {cmake: [2.8.0, 2.9.0], bazel: [2.9.0], windows: [2.9.0]}
