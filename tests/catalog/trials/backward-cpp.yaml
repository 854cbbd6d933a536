headers: backward.hpp
check: backward::StackTrace().load_here(4) > 0
