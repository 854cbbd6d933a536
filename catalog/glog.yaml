description: Google's logging with streams and severity levels
git: https://github.com/google/glog
aliases: [libglog, google-glog]
cmake: {options: {WITH_GFLAGS: OFF}}
# Its own BUILD files always require gflags.
bazel: {from: cmake}
features:
  gflags:
    description: Settings from the command line
    needs: [gflags]
    cmake: {options: {WITH_GFLAGS: ON}}
systemPackages: {apt: [libgoogle-glog-dev]}
tried: {cmake: [0.6.0], bazel: [0.6.0]}
