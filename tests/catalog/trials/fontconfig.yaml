tag: "{version}"
apt: [gperf]
headers: fontconfig/fontconfig.h
check: 'FcInitLoadConfig() && FcNameParse((const FcChar8*)"serif-12")'
