debian: {trixie: cppzmq}
headers: zmq.hpp
check: zmq::message_t(3).size() == 3
