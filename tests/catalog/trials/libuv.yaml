debian: libuv1
headers: uv.h
check: uv_run(uv_default_loop(), UV_RUN_NOWAIT) == 0
