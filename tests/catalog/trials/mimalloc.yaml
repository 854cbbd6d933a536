headers: mimalloc.h
check: mi_malloc(1) != nullptr
