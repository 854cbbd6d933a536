description: Talks to USB devices from user space
cpe: "cpe:2.3:a:libusb:libusb"
url: https://github.com/libusb/libusb/releases/download/v{version}/libusb-{version}.tar.bz2
releases:
  1.0.30: fea36f34f9156400209595e300840767ab1a385ede1dc7ee893015aea9c6dbaf
  1.0.28: 966bb0d231f94a474eaae2e67da5ec844d3527a1f386456394ff432580634b29
  1.0.26: 12ce7a61fc9854d1d2a1ffe095f7b5fac19ddba095c259e6067a46500381b5a5
aliases: [libusb-1.0]
autotools: {options: [--disable-udev]}
features:
  udev:
    description: Finds devices through the machine's udev
    autotools: {options: [--enable-udev]}
    system: {pkgConfig: [libudev], apt: [libudev-dev]}
systemPackages: {apt: [libusb-1.0-0-dev]}
tried: {cmake: [1.0.28], bazel: [1.0.28]}
