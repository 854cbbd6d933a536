debian: {trixie: taskflow}
standard: 20
headers: taskflow/taskflow.hpp
check: tf::Executor(1).async([] { return 1; }).get() == 1
