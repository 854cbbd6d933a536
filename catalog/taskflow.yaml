description: Runs graphs of tasks in parallel
git: https://github.com/taskflow/taskflow
