description: A C++ interface to ZeroMQ
git: https://github.com/zeromq/cppzmq
needs: [libzmq]
