description: Arrays of many dimensions, with broadcasting as in NumPy
git: https://github.com/xtensor-stack/xtensor
needs: [xtl]
features:
  xsimd:
    description: Vector instructions
    needs: [xsimd]
    cmake: {options: {XTENSOR_USE_XSIMD: ON}}
systemPackages: {apt: [libxtensor-dev]}
tried: {bazel: [0.25.0]}
