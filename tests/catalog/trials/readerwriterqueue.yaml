headers: readerwriterqueue.h
check: moodycamel::ReaderWriterQueue<int>().enqueue(1)
