description: A C++ interface to ZeroMQ
git: https://github.com/zeromq/cppzmq
needs: [libzmq]
systemPackages: {apt: [cppzmq-dev]}
tried: {cmake: [4.10.0]}
