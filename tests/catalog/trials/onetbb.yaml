headers: tbb/parallel_for.h atomic
code: std::atomic<int> total;
check: (tbb::parallel_for(1, 4, [](int i) { total += i; }), total == 6)
