headers: ev.h
check: ev_default_loop(0) != nullptr
