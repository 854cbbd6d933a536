headers: google/protobuf/empty.pb.h
check: google::protobuf::Empty().ByteSizeLong() == 0
