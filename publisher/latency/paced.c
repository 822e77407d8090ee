#include "publisher/latency/paced.h"

#include "stream/source.h"

#include <sys/param.h>

static bool has_failed(struct pinger *pinger)
{
    if (!pinger->needs_main)
        return false;
    pthread_mutex_lock(&pinger->lock);
    bool failed = error_is_set(&pinger->failure);
    pthread_mutex_unlock(&pinger->lock);
    return failed;
}

/* The path is dead if pings have been due for a whole timeout and no echo has come. */
static bool check_echoes(struct pinger *pinger, struct error *error)
{
    uint64_t now = clock_now_ns(), interval_ns = rate_period_ns(pinger->config.pacer.rate_hz);
    uint64_t last_ns = MAX(pinger->last_echo_ns, pinger->config.pacer.start_ns);
    return now < last_ns + interval_ns + pinger->session->spec.timeout_ns || pinger_fail_silent(pinger, false, error);
}

bool paced_run(struct pinger *pinger, const struct ping_step *config, void (*progress)(void *, uint64_t), void *context,
               struct error *error)
{
    struct session *session = pinger->session;
    struct source *source = allocate(sizeof *source);
    pinger_begin(pinger, config);
    source_start(source, session_link(session), session->step, &config->flow);
    while (!source->done && roster_poll(&session->roster, clock_now_ns() + PING_TIMEOUT_LOSSLESS_NS, error) &&
           !has_failed(pinger) && check_echoes(pinger, error))
        progress(context, source->sent);
    source_stop(source, error);
    uint64_t sent = source->sent;
    pthread_mutex_lock(&pinger->lock);
    pinger->outcome.warmup_sent = MIN(sent, config->warmup);
    pinger->outcome.sent = sent - pinger->outcome.warmup_sent;
    pinger->outcome.would_block = source->counts.would_block;
    pinger->outcome.cpu = source->counts.cpu;
    pthread_mutex_unlock(&pinger->lock);
    free(source);
    return pinger_end(pinger, error);
}
