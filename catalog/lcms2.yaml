description: Converts colours between ICC profiles
git: https://github.com/mm2/Little-CMS
tagPrefix: lcms
aliases: [lcms, little-cms]
cpe: "cpe:2.3:a:littlecms:little_cms_color_engine"
versions:
  ">=2.20": {cmake: {options: {LCMS2_BUILD_TOOLS: OFF}}}
systemPackages: {apt: [liblcms2-dev]}
tried: {cmake: [2.14, 2.16], bazel: [2.16], windows: [2.16]}
