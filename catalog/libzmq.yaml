description: ZeroMQ, which passes messages between threads, processes and machines
cpe: "cpe:2.3:a:zeromq:libzmq"
git: https://github.com/zeromq/libzmq
aliases: [zeromq, zmq]
cmake: {options: {WITH_PERF_TOOL: OFF}}
features:
  curve:
    description: CURVE encryption
    needs: [libsodium]
    cmake: {options: {ENABLE_CURVE: ON, WITH_LIBSODIUM: ON}}
  drafts:
    description: The parts of the interface that may still change
    cmake: {options: {ENABLE_DRAFTS: ON}}
systemPackages: {apt: [libzmq3-dev]}
tried: {cmake: [4.3.5]}
