description: A fast replacement for malloc
git: https://github.com/microsoft/mimalloc
features:
  secure:
    description: Guard pages and encoded free lists
    cmake: {options: {MI_SECURE: ON}}
systemPackages: {apt: [libmimalloc-dev]}
tried: {cmake: [2.0.9, 3.0.1], bazel: [3.0.1]}
