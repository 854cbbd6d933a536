debian: zeromq3
headers: zmq.h
check: zmq_ctx_term(zmq_ctx_new()) == 0
