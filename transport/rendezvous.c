#include "transport/rendezvous.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

static struct label note_name(const struct network_config *network)
{
    struct label name;
    TEXT_FORMAT(name.text, "/ddsweep-port-%u", network_control_port(network, PUBLISHER_COOKIE));
    return name;
}

/* The lock dies with its holder, which tells a live note from one that a crash left. */
static bool take_lock(int note)
{
    return fcntl(note, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0;
}

int rendezvous_post(const struct network_config *network)
{
    struct label address = address_label(interface_address(&network->interface, network->family));
    int note = shm_open(note_name(network).text, O_RDWR | O_CREAT, 0644);
    if (note < 0)
        return -1;
    if (!take_lock(note)) {
        close(note);
        return -1;
    }
    if (pwrite(note, address.text, sizeof address.text, 0) == sizeof address.text)
        return note;
    rendezvous_withdraw(network, note);
    return -1;
}

void rendezvous_withdraw(const struct network_config *network, int note)
{
    if (note < 0)
        return;
    shm_unlink(note_name(network).text);
    close(note);
}

void rendezvous_remove_stale(const struct network_config *network)
{
    int note = shm_open(note_name(network).text, O_RDWR, 0);
    if (note >= 0 && take_lock(note))
        rendezvous_withdraw(network, note);
    else if (note >= 0)
        close(note);
}

static bool read_note(const struct network_config *network, union address *publisher)
{
    int note = shm_open(note_name(network).text, O_RDONLY, 0);
    if (note < 0)
        return false;
    struct label address = {""};
    struct flock holder = {.l_type = F_RDLCK};
    bool live = fcntl(note, F_OFD_GETLK, &holder) == 0 && holder.l_type != F_UNLCK &&
                read(note, address.text, sizeof address.text - 1) > 0;
    close(note);
    return live && address_parse(address.text, publisher);
}

bool rendezvous_find(struct network_config *network)
{
    union address publisher;
    struct error no_route = {0};
    if (!read_note(network, &publisher))
        return false;
    if ((!network->stated || address_is_loopback(&publisher)) &&
        !interface_toward(&publisher, &network->interface, &no_route))
        return false;
    network->family = address_family(&publisher);
    network->peers[0] = publisher;
    return true;
}
