#include "transport/receiver.h"

#include "base/os/cpu.h"

static void *receive(void *argument)
{
    struct receiver *receiver = argument;
    spec_bind_thread(receiver->link->spec);
    if (receiver->link->spec->config.wait == WAIT_SPIN)
        cpu_give_way(true);
    receiver->run(receiver->link);
    return NULL;
}

void receiver_start(struct receiver *receiver, struct link *link, void (*run)(struct link *))
{
    receiver->link = link;
    receiver->run = run;
    receiver->started = true;
    receiver->thread = thread_start("receive", receive, receiver);
}

void receiver_stop(struct receiver *receiver, void (*interrupt)(struct link *))
{
    if (!receiver->started)
        return;
    receiver->stopping = true;
    interrupt(receiver->link);
    pthread_join(receiver->thread, NULL);
}
