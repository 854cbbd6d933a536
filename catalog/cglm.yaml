description: Vectors and matrices for graphics in C
git: https://github.com/recp/cglm
systemPackages: {apt: [libcglm-dev]}
tried: {cmake: [0.9.6], bazel: [0.9.6], windows: [0.9.6]}
