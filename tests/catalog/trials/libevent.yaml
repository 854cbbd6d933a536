version: {trixie: 2.1.13, bookworm: 2.1.12}
tag: release-{version}-stable
headers: event2/event.h event2/http.h event2/thread.h
code: |
  #ifdef _WIN32
  #define evthread_use_pthreads evthread_use_windows_threads
  #endif
check: evthread_use_pthreads() == 0 && evhttp_new(event_base_new())
