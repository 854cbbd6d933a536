description: Runs graphs of tasks in parallel
git: https://github.com/taskflow/taskflow
tried: {cmake: [3.9.0], bazel: [3.9.0]}
