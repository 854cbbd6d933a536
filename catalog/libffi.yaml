description: Calls functions whose signature is known only at run time
cpe: "cpe:2.3:a:libffi_project:libffi"
url: https://github.com/libffi/libffi/releases/download/v{version}/libffi-{version}.tar.gz
releases:
  3.8.2: a699fda2b090c4b46cb79cf60c4dacfce480eb05742c0de66acf3af174a47f92
  3.4.8: bc9842a18898bfacb0ed1252c4febcc7e78fa139fd27fdc7a3e30d9d9356119b
  3.4.4: d66c56ad259a82cf2a9dfc408b32bf5da52371500b84745f7fb8b645712df676
aliases: [ffi]
autotools: {options: [--disable-docs, --disable-multi-os-directory]}
systemPackages: {apt: [libffi-dev]}
tried: {cmake: [3.4.4, 3.4.8], bazel: [3.4.8], windows: [3.4.8]}
