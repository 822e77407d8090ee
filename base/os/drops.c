#include "base/os/drops.h"

#include "base/io/input.h"
#include "base/text.h"

#include <dirent.h>
#include <linux/sock_diag.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <sys/stat.h>

static const char *const of_host[] = {"failed_reassemblies", "interface_drops", "send_queue_drops", "bad_checksums",
                                      "packets_sent"};
static const char *const of_process[] = {"socket_overflows", "tcp_resends", "resent_bytes"};

/* The number after these words, as in /proc/net/snmp6 and sockstat. */
static uint64_t number_after(const char *text, const char *words)
{
    const char *found = strstr(text, words);
    return found ? strtoull(found + strlen(words), NULL, 10) : 0;
}

/* /proc/net/snmp has a line of names and a line of numbers for each protocol, and both start with `protocol`. */
static uint64_t snmp_counter(const char *text, const char *protocol, const char *name)
{
    const char *names = strstr(text, protocol), *numbers = names ? strstr(names + 1, protocol) : NULL;
    if (!numbers)
        return 0;
    names += strlen(protocol);
    numbers += strlen(protocol);
    while (*names == ' ' && *numbers == ' ') {
        size_t length = strcspn(++names, " \n");
        if (length == strlen(name) && strncmp(names, name, length) == 0)
            return strtoull(numbers, NULL, 10);
        names += length;
        numbers += 1 + strcspn(numbers + 1, " \n");
    }
    return 0;
}

static void put(json_t *drops, const char *counter, uint64_t count)
{
    json_object_set_new(drops, counter, json_integer((json_int_t)count));
}

static void read_interface(json_t *counters, const char *interface)
{
    enum { RX_ERRORS = 2, RX_DROPS = 3, TX_PACKETS = 9, TX_ERRORS = 10, TX_DROPS = 11 };
    FILE *file = fopen("/proc/net/dev", "re");
    uint64_t drops = 0, packets = 0;
    for (char line[512]; file && fgets(line, sizeof line, file);) {
        char *numbers = strchr(line, ':');
        if (!numbers)
            continue;
        *numbers++ = '\0';
        for (int column = 0; text_is(text_trim(line), interface) && column <= TX_DROPS; column++) {
            uint64_t count = strtoull(numbers, &numbers, 10);
            if (column == RX_ERRORS || column == RX_DROPS || column == TX_ERRORS || column == TX_DROPS)
                drops += count;
            if (column == TX_PACKETS)
                packets = count;
        }
    }
    if (file)
        fclose(file);
    put(counters, "interface_drops", drops);
    put(counters, "packets_sent", packets);
}

static json_int_t count_of(const json_t *drops, const char *counter)
{
    return json_integer_value(json_object_get(drops, counter));
}

static void read_host(json_t *drops, const char *interface)
{
    char v4[4096], v6[8192], sockets4[1024], sockets6[1024];
    input_peek("/proc/net/snmp", v4, sizeof v4);
    input_peek("/proc/net/snmp6", v6, sizeof v6);
    input_peek("/proc/net/sockstat", sockets4, sizeof sockets4);
    input_peek("/proc/net/sockstat6", sockets6, sizeof sockets6);
    /* The kernel counts a failure only when it gives up, 30 s later. Until then the datagram is among the unfinished.
     */
    put(drops, "failed_reassemblies",
        snmp_counter(v4, "Ip:", "ReasmFails") + number_after(sockets4, "FRAG: inuse") +
            number_after(v6, "Ip6ReasmFails") + number_after(sockets6, "FRAG6: inuse"));
    read_interface(drops, interface);
    put(drops, "send_queue_drops", snmp_counter(v4, "\nUdp:", "SndbufErrors") + number_after(v6, "Udp6SndbufErrors"));
    put(drops, "bad_checksums", snmp_counter(v4, "\nUdp:", "InCsumErrors") + number_after(v6, "Udp6InCsumErrors"));
}

/* A socket may have several descriptors, and counts once. Returns -1 for any other descriptor. */
static int protocol_of_new_socket(int descriptor, json_t *seen)
{
    int protocol;
    struct stat status;
    if (getsockopt(descriptor, SOL_SOCKET, SO_PROTOCOL, &protocol, &(socklen_t){sizeof protocol}) != 0 ||
        fstat(descriptor, &status) != 0)
        return -1;
    struct label inode;
    TEXT_FORMAT(inode.text, "%ju", (uintmax_t)status.st_ino);
    if (json_object_get(seen, inode.text))
        return -1;
    json_object_set_new(seen, inode.text, json_true());
    return protocol;
}

static void read_sockets(json_t *drops)
{
    uint64_t overflows = 0, resends = 0;
    json_t *seen = json_object();
    DIR *descriptors = opendir("/proc/self/fd");
    for (const struct dirent *entry = descriptors ? readdir(descriptors) : NULL; entry; entry = readdir(descriptors)) {
        int socket = (int)strtol(entry->d_name, NULL, 10), protocol = protocol_of_new_socket(socket, seen);
        uint32_t memory[SK_MEMINFO_VARS] = {0};
        struct tcp_info connection = {0};
        if (protocol == IPPROTO_UDP)
            getsockopt(socket, SOL_SOCKET, SO_MEMINFO, memory, &(socklen_t){sizeof memory});
        if (protocol == IPPROTO_TCP)
            getsockopt(socket, IPPROTO_TCP, TCP_INFO, &connection, &(socklen_t){sizeof connection});
        overflows += memory[SK_MEMINFO_DROPS];
        resends += connection.tcpi_total_retrans;
    }
    if (descriptors)
        closedir(descriptors);
    json_decref(seen);
    put(drops, "socket_overflows", overflows);
    put(drops, "tcp_resends", resends);
}

json_t *drops_read(const char *interface, uint64_t resent_bytes)
{
    json_t *drops = json_object();
    read_sockets(drops);
    read_host(drops, interface);
    put(drops, "resent_bytes", resent_bytes);
    return drops;
}

/* A sum over sockets falls when one is closed. */
json_t *drops_since(const json_t *before, json_t *now)
{
    const char *counter;
    json_t *count;
    json_object_foreach(now, counter, count)
        json_integer_set(count, MAX(MAX(json_integer_value(count), 0) - MAX(count_of(before, counter), 0), 0));
    return now;
}

static void add_counters(json_t *total, const json_t *more, const char *const *counters, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (json_is_integer(json_object_get(more, counters[i])))
            put(total, counters[i],
                (uint64_t)count_of(total, counters[i]) + (uint64_t)MAX(count_of(more, counters[i]), 0));
}

void drops_add(json_t *total, const json_t *more)
{
    add_counters(total, more, of_process, COUNT_OF(of_process));
    add_counters(total, more, of_host, COUNT_OF(of_host));
}

void drops_keep_own(json_t *drops)
{
    for (size_t i = 0; i < COUNT_OF(of_host); i++)
        json_object_del(drops, of_host[i]);
}
