debian: google-glog
features: [gflags]
headers: glog/logging.h
check: (google::InitGoogleLogging("a"), google::IsGoogleLoggingInitialized())
