/* Receives a datagram for Cyclone, and notes its sender and the interface that it came in by as a sighting. */
#pragma once

#include <sys/socket.h>

typedef ssize_t receive_call(int socket, struct msghdr *message, int flags);

/* As recvmsg, which `receive` stands for. */
ssize_t arrivals_receive(receive_call *receive, int socket, struct msghdr *message, int flags);

/* The calling thread will not call that again, so the kernel need no longer tell the interface on its sockets. */
void arrivals_stop(void);
