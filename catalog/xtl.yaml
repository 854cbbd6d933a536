description: The containers and templates that xtensor is built on
git: https://github.com/xtensor-stack/xtl
systemPackages: {apt: [xtl-dev]}
tried: {cmake: [0.7.7], bazel: [0.7.7], windows: [0.7.7]}
