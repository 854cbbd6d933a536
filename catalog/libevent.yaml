description: An event loop with buffered sockets, HTTP and DNS
cpe: "cpe:2.3:a:libevent_project:libevent"
git: https://github.com/libevent/libevent
aliases: [libevent_core, libevent_extra, libevent_pthreads]
cmake: {options: {EVENT__DISABLE_OPENSSL: ON}}
features:
  openssl: {needs: [openssl], cmake: {options: {EVENT__DISABLE_OPENSSL: OFF}}}
systemPackages: {apt: [libevent-dev]}
tried: {cmake: [2.1.13], bazel: [2.1.13], windows: [2.1.13]}
