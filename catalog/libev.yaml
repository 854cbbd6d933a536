description: A small event loop
url: https://dist.schmorp.de/libev/Attic/libev-{version}.tar.gz
releases:
  "4.33": 507eb7b8d1015fbec5b935f34ebed15bf346bed04a11ab82b8eee848c4205aea
aliases: [ev]
systemPackages: {apt: [libev-dev]}
tried: {cmake: [4.33], bazel: [4.33]}
