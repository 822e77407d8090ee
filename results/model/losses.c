#include "results/model/losses.h"

#include "base/number.h"
#include "results/model/naming.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_SITES = 4, MOST_ROWS = 12 };

static const struct drop_site {
    const struct result_field *counter;
    const char *before_end, *after_end, *unit; /* "12 datagrams in the socket buffer of subscriber 1" */
    const char *cure;
    bool affects_tcp; /* the others count datagrams, which on a TCP path are not the samples */
} drop_sites[] = {
    {FIELD_SOCKET_OVERFLOWS, "overflowed the socket buffer of", "", "datagram",
     "A socket buffer overflows when its reader falls behind. Raise --recv-buf-size and net.core.rmem_max, give the "
     "reader a core of its own, or send less."},
    {FIELD_FAILED_REASSEMBLIES, "failed IP reassembly on", "'s host", "datagram",
     "IP reassembly fails when a fragment is lost, or its memory is full. Keep datagrams within one frame (in Cyclone: "
     "MaxMessageSize 1456B; in Fast DDS: maxMessageSize 1452), or raise net.ipv4.ipfrag_high_thresh and lower "
     "net.ipv4.ipfrag_time."},
    {FIELD_INTERFACE_DROPS, "dropped by the interface of", "", "packet",
     "An interface drops packets when its ring is full, or they exceed its MTU. See `ip -s link`, enlarge the ring "
     "with `ethtool -G`, and give both ends the same MTU.",
     true},
    {FIELD_SEND_QUEUE_DROPS, "overflowed the send queue on", "'s host", "packet",
     "A send queue overflows when the link is slower than the sender. Send less, or lengthen the queue: see `tc -s "
     "qdisc` and txqueuelen."},
    {FIELD_BAD_CHECKSUMS, "had a bad checksum on", "'s host", "datagram",
     "Bad checksums point to a cable, a switch, or the network card's offloading: see `ethtool -k`."},
};

/* What a row's ends have reported. */
struct findings {
    char where[640];
    size_t site_count;
    json_t *cures; /* as keys, so that each is there once */
    uint64_t resent_bytes, tcp_resends;
    bool over_tcp, has_counters;
    struct label silent_end; /* one that gave no counters */
};

static void add_cure(struct findings *findings, const char *cure)
{
    json_object_set_new(findings->cures, cure, json_true());
}

static void add_end(struct findings *findings, const char *name, const json_t *drops)
{
    findings->has_counters |= json_is_object(drops);
    if (!json_is_object(drops))
        TEXT_COPY(findings->silent_end.text, name);
    findings->resent_bytes += get_count(drops, FIELD_RESENT_BYTES);
    findings->tcp_resends += get_count(drops, FIELD_TCP_RESENDS);
    for (const struct drop_site *site = drop_sites; site < drop_sites + COUNT_OF(drop_sites); site++) {
        uint64_t count = get_count(drops, site->counter);
        if (count == 0 || (findings->over_tcp && !site->affects_tcp))
            continue;
        add_cure(findings, site->cure);
        if (findings->site_count++ < MOST_SITES)
            TEXT_APPEND(findings->where, "%s%" PRIu64 " %s%s %s %s%s", findings->where[0] ? "; " : "", count,
                        site->unit, plural(count), site->before_end, name, site->after_end);
    }
}

static void add_ends(struct findings *findings, const json_t *row)
{
    const json_t *ends = get(row, get(row, FIELD_PHASE) ? FIELD_PROCESSES : FIELD_SUBSCRIBERS), *end;
    if (!get(row, FIELD_PHASE))
        add_end(findings, "the publisher", get(row, FIELD_DROPS));
    size_t i;
    json_array_foreach(ends, i, end)
        add_end(findings, naming_end(end).text, get(end, FIELD_DROPS));
}

static uint64_t count_lost(const json_t *row)
{
    uint64_t lost = get_count(row, FIELD_LOST);
    size_t i;
    const json_t *subscriber;
    json_array_foreach(get(row, FIELD_SUBSCRIBERS), i, subscriber)
        if (get_count(subscriber, FIELD_LOST) > lost)
            lost = get_count(subscriber, FIELD_LOST);
    return lost;
}

static bool is_over_tcp(const json_t *result)
{
    static const char *const names[] = {"tcp", "tls", "raw-tcp", "websocket", "websocket-tls"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (text_is(get_text(get(result, FIELD_PATH), FIELD_TRANSPORT), names[i]))
            return true;
    return false;
}

/* What the run's own options or settings did to lose messages; or NULL. */
static const char *deliberate_loss(const json_t *result, const json_t *row)
{
    const json_t *config = get(result, FIELD_CONFIG);
    const json_t *lossiness =
        json_object_get(get(get(result, FIELD_MIDDLEWARE), FIELD_SETTINGS), "Internal/Test/XmitLossiness");
    if (get_number(config, CONFIG_LOSS) > 0)
        return "--loss dropped them on purpose";
    if (strtol(get_text(lossiness, FIELD_VALUE), NULL, 10) > 0)
        return "Cyclone's setting Internal/Test/XmitLossiness dropped them on purpose";
    if (text_is(get_text(config, CONFIG_WHEN_FULL), "would-block") && get_count(row, FIELD_WOULD_BLOCK) > 0)
        return "the sender found the transport full, and skipped them as --when-full asks";
    return NULL;
}

/* What is left to suspect when no kernel counted a drop. */
static const char *remaining_suspects(const json_t *result, const struct findings *findings)
{
    bool is_loopback = text_is(get_text(get(result, FIELD_HOST), FIELD_INTERFACE), "lo");
    if (findings->over_tcp && is_loopback)
        return "On loopback, TCP probably resent a segment because its acknowledgement was late, as on a busy host.";
    if (findings->over_tcp)
        return "TCP resends a segment that the network between the hosts lost, or whose acknowledgement was late. "
               "Look at the switch's or the access point's counters first.";
    if (is_loopback)
        return "On loopback, that leaves a firewall rule, or the middleware itself: its history, a lifespan, or a "
               "resend that was not needed.";
    return "That leaves the network between the hosts, a firewall rule on either, or the middleware's own history. "
           "Look at the switch's or the access point's counters first.";
}

/* Why messages went missing or were resent where no kernel counted a drop. It may add a cure. */
static void explain_uncounted_loss(const json_t *result, const json_t *row, struct findings *findings)
{
    if (deliberate_loss(result, row)) {
        TEXT_COPY(findings->where, deliberate_loss(result, row));
    } else if (!findings->has_counters) {
        TEXT_COPY(findings->where, "neither host dropped them, since no socket is on this path");
        add_cure(findings, "In shared memory, a full queue overwrites its oldest sample, and a lifespan expires "
                           "samples. Use --reliable or a deeper --history, or send less.");
    } else if (findings->over_tcp && !findings->tcp_resends) {
        TEXT_COPY(findings->where, "neither host dropped them, since TCP had nothing to resend");
    } else if (findings->silent_end.text[0]) {
        TEXT_FORMAT(findings->where, "%s gave no counters, and the other ends counted no drop",
                    findings->silent_end.text);
    } else {
        TEXT_FORMAT(findings->where, "neither host dropped them in %s",
                    findings->over_tcp ? "an interface" : "a socket buffer, IP reassembly or an interface");
        add_cure(findings, remaining_suspects(result, findings));
    }
}

static json_t *describe_loss(const json_t *result, const json_t *row, uint64_t lost, struct findings *findings)
{
    char text[1024] = "";
    if (lost)
        TEXT_FORMAT(text, "%" PRIu64 " lost", lost);
    if (findings->resent_bytes)
        TEXT_APPEND(text, "%s%s resent", text[0] ? ", " : "", size_label(findings->resent_bytes).text);
    if (findings->tcp_resends)
        TEXT_APPEND(text, "%s%" PRIu64 " TCP segment%s resent", text[0] ? ", " : "", findings->tcp_resends,
                    plural(findings->tcp_resends));
    if (findings->over_tcp && (lost || findings->resent_bytes) && !deliberate_loss(result, row))
        add_cure(findings, "TCP delivers all that it is given, so the cause is in the middleware: its history, a "
                           "lifespan, a full queue, or a resend that was not needed. To lose nothing, use --reliable "
                           "with --history all and no lifespan, or send less.");
    if (findings->site_count == 0)
        explain_uncounted_loss(result, row, findings);
    TEXT_APPEND(text, ": %s", findings->where);
    if (findings->site_count > MOST_SITES)
        TEXT_APPEND(text, "; and %zu more places", findings->site_count - MOST_SITES);
    json_t *loss = json_pack("{so s[]}", FIELD_TEXT->key, json_text(text), FIELD_CURES->key), *unused;
    const char *cure;
    json_object_foreach(findings->cures, cure, unused)
        json_array_append_new(get(loss, FIELD_CURES), json_string(cure));
    return loss;
}

void losses_explain(json_t *result)
{
    size_t i;
    json_t *row;
    json_array_foreach(get(result, FIELD_ROWS), i, row) {
        struct findings findings = {.cures = json_object(), .over_tcp = is_over_tcp(result)};
        add_ends(&findings, row);
        /* Messages that were in flight when a run was cut short count as lost, though nothing dropped them. */
        uint64_t lost = json_is_false(get(row, FIELD_COMPLETE)) && findings.site_count == 0 ? 0 : count_lost(row);
        remove_field(row, FIELD_LOSS);
        if (lost || findings.resent_bytes || findings.tcp_resends)
            put(row, FIELD_LOSS, describe_loss(result, row, lost, &findings));
        json_decref(findings.cures);
    }
}

json_t *losses_by_row(const json_t *result)
{
    json_t *rows = naming_index(get(result, FIELD_ROWS), naming_differences(get(result, FIELD_ROWS))), *row;
    json_t *losses = json_object();
    const char *name;
    json_object_foreach(rows, name, row)
        if (json_is_object(get(row, FIELD_LOSS)))
            json_object_set(losses, name, get(row, FIELD_LOSS));
    json_decref(rows);
    return losses;
}

json_t *losses_cures(const json_t *by_row)
{
    json_t *cures = json_object(), *loss, *cure;
    const char *name;
    size_t i;
    json_object_foreach((json_t *)by_row, name, loss)
        json_array_foreach(get(loss, FIELD_CURES), i, cure)
            if (json_is_string(cure))
                json_object_set_new(cures, json_string_value(cure), json_true());
    return cures;
}

static void print_by_sentence(FILE *out, const char *text)
{
    for (const char *end = strstr(text, ". "); end; end = strstr(text, ". ")) {
        fprintf(out, "  %.*s.\n", (int)(end - text), text);
        text = end + 2;
    }
    fprintf(out, "  %s\n", text);
}

void losses_print(FILE *out, const json_t *result)
{
    json_t *losses = losses_by_row(result), *cures = losses_cures(losses), *value;
    const char *key;
    size_t rows = 0;
    if (json_object_size(losses))
        fputs("Where messages were lost\n", out);
    json_object_foreach(losses, key, value)
        if (rows++ < MOST_ROWS)
            fprintf(out, "  %s: %s\n", key, get_text(value, FIELD_TEXT));
    if (rows > MOST_ROWS)
        fprintf(out, "  and %zu more rows, each with its `loss` in --json\n", rows - MOST_ROWS);
    json_object_foreach(cures, key, value)
        print_by_sentence(out, key);
    if (rows)
        fputc('\n', out);
    json_decref(cures);
    json_decref(losses);
}
