description: The cryptography layer of AWS's C libraries
git: https://github.com/awslabs/aws-c-cal
needs: [aws-c-common, openssl]
cmake: {options: {USE_OPENSSL: ON}}
tried: {cmake: [0.8], bazel: [0.8]}
