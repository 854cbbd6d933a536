description: A client for the Redis database
cpe: "cpe:2.3:a:redis:hiredis"
git: https://github.com/redis/hiredis
features:
  openssl: {description: TLS, needs: [openssl], cmake: {options: {ENABLE_SSL: ON}}}
systemPackages: {apt: [libhiredis-dev]}
tried: {cmake: [1.2.0], bazel: [1.2.0], windows: [1.2.0]}
