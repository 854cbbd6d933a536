tag: libpcap-{version}
apt: [bison, flex]
headers: pcap/pcap.h
code: bpf_program filter;
check: pcap_compile(pcap_open_dead(DLT_EN10MB, 100), &filter, "tcp", 1, PCAP_NETMASK_UNKNOWN) == 0
