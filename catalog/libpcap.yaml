description: Captures and filters network packets
cpe: "cpe:2.3:a:tcpdump:libpcap"
git: https://github.com/the-tcpdump-group/libpcap
aliases: [pcap]
system: {binaries: [bison, flex], apt: [bison, flex]}
systemPackages: {apt: [libpcap-dev]}
tried: {cmake: [1.10.5], bazel: [1.10.5]}
