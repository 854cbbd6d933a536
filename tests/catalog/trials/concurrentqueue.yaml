debian: {trixie: concurrentqueue}
headers: concurrentqueue.h
check: moodycamel::ConcurrentQueue<int>().enqueue(1)
