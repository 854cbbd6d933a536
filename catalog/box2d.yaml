description: Rigid-body physics for 2D games
git: https://github.com/erincatto/box2d
versions:
  "<3": {cmake: {options: {BOX2D_BUILD_TESTBED: OFF}}}
  ">=3": {cmake: {options: {BOX2D_SAMPLES: OFF, BOX2D_UNIT_TESTS: OFF}}}
systemPackages: {apt: [libbox2d-dev]}
tried: {cmake: [2.4.1], bazel: [2.4.1]}
