/* Receives a datagram for Cyclone, and logs its sender and the interface that it came in by. */
#pragma once

#include <sys/socket.h>

typedef ssize_t receive_call(int socket, struct msghdr *message, int flags);

/* As recvmsg. `receive` is the real one. */
ssize_t ingress_receive(receive_call *receive, int socket, struct msghdr *message, int flags);

/* Call it when the thread stops using ingress_receive. It leaves IP_PKTINFO on its sockets as Cyclone set it. */
void ingress_stop(void);
