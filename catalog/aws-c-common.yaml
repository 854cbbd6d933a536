description: The containers, threads and other basics of AWS's C libraries
git: https://github.com/awslabs/aws-c-common
tried: {cmake: [0.11], bazel: [0.11]}
